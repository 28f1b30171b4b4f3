using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

/// <summary>Back-tests through the real tool, on a file whose counts are revised.</summary>
public sealed class BacktestRunTests
{
    [Fact]
    public Task An_estimates_forecast_depends_on_no_later_row_and_no_other_origin() => AssertIndependentAsync("estimate");

    [Theory]
    [InlineData("shared")]
    [InlineData("posterior")]
    [InlineData("random")]
    [InlineData("random and shared")]
    public Task The_forecast_of_any_other_fit_depends_on_no_later_row_and_no_other_origin(string kind)
    {
        Repository.RequireLongTests();
        return AssertIndependentAsync(kind);
    }

    /// <summary>The new week also brings a third town.</summary>
    [Fact]
    public async Task When_a_week_is_added_only_the_new_origin_is_computed()
    {
        const int Week = RevisedCounts.LateWeek;
        using var weekly = Weekly("estimate", lastWeek: Week - 1, Week - 2, Week - 1);
        using var fresh = Weekly("estimate", lastWeek: Week, Week - 2, Week - 1, Week);
        await weekly.RunAsync();
        RevisedCounts.Write(weekly.Folder, "estimate", lastWeek: Week, Week - 2, Week - 1, Week);

        var error = (await weekly.RunAsync()).Error;

        await fresh.RunAsync();
        Assert.Equal(fresh.Hashes(), weekly.Hashes());
        Assert.Equal("""{"back-test":4}""", weekly.Json("run.json")["tiles"]!["kept"]!.ToJsonString());
        Assert.Equal(fresh.Tiles("computed") - 4, weekly.Tiles("computed"));
        Assert.Contains("Kept back-test (2 earlier origins), from sweep", error, StringComparison.Ordinal);
        Assert.DoesNotContain("Resuming", error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_kill_among_the_earlier_origins_changes_no_byte()
    {
        Repository.RequireLongTests();
        using var killed = Weekly("random", lastWeek: 13, 8, 9, 10, 11, 12);
        using var undisturbed = Weekly("random", lastWeek: 13, 8, 9, 10, 11, 12);
        var held = await HeldRun.KillInAsync(killed, "back-test");

        held.AssertResumedBy((await killed.RunAsync("--threads 2 --simd 128")).Error);

        await undisturbed.RunAsync();
        Assert.Equal(undisturbed.Hashes(), killed.Hashes());
    }

    private static Trial Weekly(string kind, int lastWeek, params int[] origins) =>
        new("weekly", folder => RevisedCounts.Write(folder, kind, lastWeek, origins));

    /// <summary>The origin is an earlier one among others with all the rows, and then alone with the rows that were known.</summary>
    private static async Task AssertIndependentAsync(string kind)
    {
        const int Origin = 8;
        using var among = Weekly(kind, lastWeek: 13, Origin - 1, Origin, 11);
        using var alone = Weekly(kind, lastWeek: Origin, Origin);

        await among.RunAsync();
        await alone.RunAsync();

        foreach (var file in new[] { "forecasts.csv", "forecast-paths.csv" })
        {
            var expected = File.ReadLines(alone.Result(file)).Skip(1).ToList();
            Assert.NotEmpty(expected);
            Assert.Equal(expected, File.ReadLines(among.Result(file)).Where(row => row.Split(',')[2] == RevisedCounts.DateOf(Origin)));
        }
    }
}
