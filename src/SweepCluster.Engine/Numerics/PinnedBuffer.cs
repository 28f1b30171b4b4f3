using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Numerics;

/// <summary>Memory that never moves and starts on a cache line. Whoever uses <see cref="Start"/> must keep the buffer alive.</summary>
internal sealed unsafe class PinnedBuffer<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly T[] array;
    private readonly int skipped;

    public PinnedBuffer(int length)
    {
        array = GC.AllocateArray<T>(length + CacheLine / sizeof(T), pinned: true);
        var first = (T*)Unsafe.AsPointer(ref array[0]);
        skipped = (int)(-(nint)first & (CacheLine - 1)) / sizeof(T);
        Start = first + skipped;
    }

    public T* Start { get; }

    public Span<T> Slice(int start, int length) => array.AsSpan(skipped + start, length);
}
