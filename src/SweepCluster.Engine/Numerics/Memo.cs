using System.Collections.Concurrent;

namespace SweepCluster.Engine.Numerics;

/// <summary>Values that are costly to make. Each is made once, by the first thread that asks for its key.</summary>
internal sealed class Memo<TKey, TValue>
    where TKey : notnull
{
    private readonly ConcurrentDictionary<TKey, Lazy<TValue>> values = [];

    public TValue Get(TKey key, Func<TValue> make) => values.GetOrAdd(key, _ => new(make)).Value;
}
