using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>What a sampler has drawn for one region. In regions that share parameters, each place holds the same joint draw.</summary>
/// <param name="Points">The value of each sampled parameter. The chains follow each other, and have one length.</param>
/// <param name="RawLosses">The region's own, at each point.</param>
internal sealed record RegionSamples(int Chains, double[][] Points, double[] RawLosses, double Acceptance)
{
    /// <summary>Null for the random walk.</summary>
    public SamplerSummary? Sampler { get; init; }
}
