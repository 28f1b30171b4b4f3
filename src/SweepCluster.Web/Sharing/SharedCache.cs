namespace SweepCluster.Web.Sharing;

/// <summary>
/// Lets many requests share one piece of work, while it runs and for a while after. So ten open dashboards cost the cluster what one
/// does. A failure is shared only by those who were waiting for it.
/// </summary>
/// <param name="capacity">How many values are kept. One more drives out the one that was asked for longest ago.</param>
/// <param name="lifetime">How long a value is kept once it is there.</param>
internal sealed class SharedCache<TKey, TValue>(int capacity, Func<TValue, TimeSpan> lifetime)
    where TKey : notnull
{
    private readonly OrderedDictionary<TKey, Task<TValue>> entries = [];

    public SharedCache(int capacity, TimeSpan lifetime)
        : this(capacity, _ => lifetime)
    {
    }

    /// <param name="load">It must not be cancelled with one request, since others may be waiting for it.</param>
    public Task<TValue> GetAsync(TKey key, Func<Task<TValue>> load)
    {
        lock (entries)
        {
            if (!entries.Remove(key, out var entry) || entry.IsFaulted || entry.IsCanceled)
            {
                entry = Task.Run(load);
                _ = ExpireAsync(key, entry);
            }

            entries.Add(key, entry);
            if (entries.Count > capacity)
            {
                entries.RemoveAt(0);
            }

            return entry;
        }
    }

    /// <summary>Starts the lifetime of a value again, if it is there.</summary>
    public void Renew(TKey key)
    {
        lock (entries)
        {
            // The wait that is under way removes only the task that it was started for.
            if (entries.GetValueOrDefault(key) is { IsCompletedSuccessfully: true } entry)
            {
                entries[key] = Task.FromResult(entry.Result);
                _ = ExpireAsync(key, entries[key]);
            }
        }
    }

    public void Clear()
    {
        lock (entries)
        {
            entries.Clear();
        }
    }

    private async Task ExpireAsync(TKey key, Task<TValue> entry)
    {
        await ((Task)entry).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        var delay = entry.IsCompletedSuccessfully ? lifetime(entry.Result) : TimeSpan.Zero;

        // The wait must not keep a large value alive once it has been driven out.
        _ = RemoveAfterAsync(key, new(entry), delay);
    }

    private async Task RemoveAfterAsync(TKey key, WeakReference<Task<TValue>> expiring, TimeSpan delay)
    {
        await Task.Delay(delay);
        lock (entries)
        {
            if (expiring.TryGetTarget(out var entry) && entries.GetValueOrDefault(key) == entry)
            {
                entries.Remove(key);
            }
        }
    }
}
