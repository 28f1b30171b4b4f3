using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>What a filter costs, going by its model alone. No choice that rests on this depends on the machine.</summary>
internal static class FilterCost
{
    /// <summary>What progress bars assume before a pilot has chosen.</summary>
    public const int UsualParticles = 4_000;

    /// <summary>Enough to follow most epidemics, though not to weigh them well.</summary>
    public const int FewParticles = 256;

    private const double CyclesInASecond = 3e9;

    /// <summary>Beside a cycle for each operation, a particle's step takes about so many for its draws.</summary>
    private const int CyclesOfDraws = 50;

    public static double Cycles(RegionPlan region, double particles) =>
        particles * (1 + region.Steps) * (CyclesOfDraws + region.Kernels.StepNodes);

    /// <summary>How many particles can be taken through a region's data in about so many seconds.</summary>
    public static double ParticlesIn(double seconds, RegionPlan region) => seconds * CyclesInASecond / Cycles(region, 1);

    /// <summary>How many particles would give the loss a standard deviation, if its variance falls as one over their number.</summary>
    /// <param name="runs">At one point, with as many particles each.</param>
    public static double ParticlesFor(double sd, List<FilterRunMessage> runs) =>
        runs[0].Particles * Likelihoods.Variance(runs.ConvertAll(run => run.Loss)) / (sd * sd);
}
