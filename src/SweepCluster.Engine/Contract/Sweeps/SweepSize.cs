namespace SweepCluster.Engine.Sweeps;

/// <summary>Upper estimates of the parts of a sweep that grow with its job, in bytes. They follow from the job alone.</summary>
/// <param name="Tally">What <see cref="ITally.Save"/> gives at the end. A tally takes about as much in memory.</param>
/// <param name="Runner">What one <see cref="ITileRunner"/> holds for the largest region, with its partial result.</param>
internal readonly record struct SweepSize(long Tally, long Runner);
