using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Tests.Sharing;

public sealed class SharedCacheTests
{
    private int loads;

    [Fact]
    public async Task Ten_who_ask_at_once_share_one_load()
    {
        var cache = new SharedCache<string, int>(capacity: 1, TimeSpan.Zero);
        var slow = new TaskCompletionSource();

        var asking = Enumerable.Range(0, 10).Select(_ => cache.GetAsync("a", () => CountAsync(slow.Task))).ToList();
        slow.SetResult();

        Assert.Equal(Enumerable.Repeat(1, 10), await Task.WhenAll(asking));
    }

    [Fact]
    public async Task The_value_that_was_asked_for_longest_ago_makes_room()
    {
        var cache = new SharedCache<char, int>(capacity: 2, TimeSpan.FromHours(1));
        var answers = new List<int>();

        foreach (var key in "abacab")
        {
            answers.Add(await cache.GetAsync(key, () => CountAsync(Task.CompletedTask)));
        }

        Assert.Equal([1, 2, 1, 3, 1, 4], answers);
    }

    [Fact]
    public async Task A_failure_is_not_kept()
    {
        var cache = new SharedCache<string, int>(capacity: 1, TimeSpan.FromHours(1));

        await Assert.ThrowsAsync<IOException>(() => cache.GetAsync("a", () => throw new IOException()));

        Assert.Equal(1, await cache.GetAsync("a", () => CountAsync(Task.CompletedTask)));
    }

    [Fact]
    public async Task A_renewed_value_is_given_a_new_lifetime_and_one_that_is_not_there_is_not_loaded()
    {
        using var lifetimes = new SemaphoreSlim(0);
        var cache = new SharedCache<char, string>(capacity: 1, _ =>
        {
            lifetimes.Release();
            return TimeSpan.FromHours(1);
        });
        await cache.GetAsync('a', () => Task.FromResult("first"));
        await lifetimes.WaitAsync(Token);

        cache.Renew('a');
        cache.Renew('b');

        Assert.True(await lifetimes.WaitAsync(TimeSpan.FromMinutes(1), Token));
        Assert.Equal("first", await cache.GetAsync('a', () => Task.FromResult("second")));
    }

    private async Task<int> CountAsync(Task before)
    {
        await before;
        return Interlocked.Increment(ref loads);
    }
}
