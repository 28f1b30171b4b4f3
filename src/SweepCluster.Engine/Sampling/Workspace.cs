using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Sampling;

/// <summary>The scratch columns of one <see cref="Sampler"/>. They last as long as it does.</summary>
internal sealed unsafe class Workspace
{
    /// <summary>A column has room for the padding of its last group of vectors.</summary>
    public const int ColumnLength = Sampler.MostLanes + 40;

    private const int MostColumns = 32;

    private readonly PinnedBuffer<double> memory = new(MostColumns * ColumnLength);
    private int taken;

    public double* Column() =>
        taken < MostColumns ? memory.Start + taken++ * ColumnLength : throw new InvalidOperationException("No column is left.");
}
