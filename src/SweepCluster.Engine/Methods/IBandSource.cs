using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Points whose curves, taken together, say how uncertain any value of a curve is.</summary>
internal interface IBandSource
{
    /// <summary>They say which parameters a point gives.</summary>
    KernelCache Kernels { get; }

    IReadOnlyList<double[]> Points { get; }

    /// <param name="values">One quantity at each of the points.</param>
    Band Combine(double[] values);
}

/// <summary>The middle share of the values at some equally likely points.</summary>
internal sealed record SampleBands(KernelCache Kernels, IReadOnlyList<double[]> Points, double Level) : IBandSource
{
    public Band Combine(double[] values)
    {
        var (low, high) = Quantiles.Central(values, Level);
        return new(low, high);
    }
}
