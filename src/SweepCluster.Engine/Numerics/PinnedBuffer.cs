using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SweepCluster.Engine.Numerics;

/// <summary>Memory that never moves and starts on a cache line. Whoever uses <see cref="Start"/> must keep the buffer alive.</summary>
/// <remarks>The heap for pinned objects would be simpler, but every few megabytes there bring on a full collection.</remarks>
internal sealed unsafe class PinnedBuffer<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly T[] array;
    private readonly int skipped;
    private PinnedGCHandle<T[]> pin;

    public PinnedBuffer(int length)
    {
        array = new T[length + CacheLine / sizeof(T)];
        pin = new(array);
        var first = (T*)Unsafe.AsPointer(ref array[0]);
        skipped = (int)(-(nint)first & (CacheLine - 1)) / sizeof(T);
        Start = first + skipped;
    }

    ~PinnedBuffer() => pin.Dispose();

    public T* Start { get; }

    public Span<T> Slice(int start, int length) => array.AsSpan(skipped + start, length);
}
