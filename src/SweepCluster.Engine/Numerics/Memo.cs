using System.Collections.Concurrent;

namespace SweepCluster.Engine.Numerics;

/// <summary>Values that are costly to make. Each is made once, by the first thread that asks for its key.</summary>
/// <param name="capacity">When it holds this many, it forgets them all before it takes another.</param>
internal sealed class Memo<TKey, TValue>(int capacity = int.MaxValue)
    where TKey : notnull
{
    private readonly ConcurrentDictionary<TKey, Lazy<TValue>> values = [];

    public TValue Get(TKey key, Func<TValue> make)
    {
        if (!values.ContainsKey(key) && values.Count >= capacity)
        {
            values.Clear();
        }

        var value = values.GetOrAdd(key, _ => new(make));
        try
        {
            return value.Value;
        }
        catch (OutOfMemoryException)
        {
            // There may be room later, and a Lazy would repeat its exception for ever.
            values.TryRemove(KeyValuePair.Create(key, value));
            throw;
        }
    }
}
