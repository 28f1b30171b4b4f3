using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// Takes each listed block of lanes through a range of steps, and returns how many blocks it kept. A block is dropped once
/// every lane's loss is NaN or above both the row's bound and that lane's own.
/// </summary>
internal unsafe delegate int Kernel(KernelCall* call);

/// <summary>Which of a model's loops a kernel runs, and on blocks of how many vectors.</summary>
/// <param name="Polls">Whether it looks for an <see cref="Interrupt"/> before every step.</param>
internal sealed record KernelVariant(bool IsWarmUp, SimdWidth Width, int Vectors, bool Polls);

/// <summary>A kernel's arguments. Steps and blocks are given as byte offsets, into a table and into a lane array.</summary>
internal unsafe struct KernelCall
{
    /// <summary>The hoisted scalars and lane arrays.</summary>
    public double* Arena;
    public double** Tables;

    /// <summary>The slots, a lane array each. They may be written back in place.</summary>
    public double* From;
    public double* To;

    /// <summary>Room for the values of one block that have no register.</summary>
    public double* Scratch;

    public double* LaneBounds;
    public double RowBound;

    public int* Blocks;
    public int* BlocksEnd;

    /// <summary>Receives the blocks that were kept. It may be <see cref="Blocks"/>.</summary>
    public int* Kept;

    public nint FirstStep;
    public nint EndStep;

    /// <summary>How far to go between looks at the bounds: a whole number of rows.</summary>
    public nint StepsBetweenChecks;

    /// <summary>Whether to look at the bounds before the first step too.</summary>
    public int ChecksFirst;

    /// <summary>The arena's scalars are the same in all calls that have the same number here.</summary>
    public long Batch;

    /// <summary>The kernel adds the steps that it takes in each block.</summary>
    public nint StepsTaken;

    /// <summary>The thread's <see cref="Interrupt.Flag"/>, if the kernel polls.</summary>
    public bool* IsInterrupted;
}
