using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Compatibility;

/// <summary>The first release read a spec into a job whose axes did not say if they are ranges, so its sweeps have other ids.</summary>
internal static class FirstReleaseOffer
{
    /// <summary>What else a sweep keeps of one of those: its finished chains, which began at no estimate and so read no range.</summary>
    public static IEnumerable<string> OtherPhases(Sweep sweep, Computed offer) => offer.IsOfFirstRelease
        ? PhaseKeys.Of(PhaseKeys.WithoutRanges(sweep.Job), sweep.Modules)
            .Where(key => key.Phase == "posterior" && offer.PhaseKeys.Contains(key.Hash))
            .Select(key => key.Phase)
        : [];
}
