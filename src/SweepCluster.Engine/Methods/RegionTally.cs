using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods;

/// <summary>Every method's tally of one region or scenario.</summary>
internal sealed class RegionTally(IReadOnlyList<IMethodTally> parts)
{
    /// <summary>In the order of the job's methods.</summary>
    public IReadOnlyList<IMethodTally> Parts => parts;

    public long Points => parts.Sum(part => part.Points);

    /// <summary>The search's raw losses by profile entry, or null while no point has a finite loss.</summary>
    public Minima? Profiles => parts.OfType<IHasProfiles>().FirstOrDefault()?.Profiles;

    /// <summary>The first region of a group holds the estimate of them all.</summary>
    public IHasEstimate? Estimate => parts.OfType<IHasEstimate>().FirstOrDefault();

    /// <summary>Of a random fit with estimated parameters. The first region of a group holds those of them all.</summary>
    public IHasFittedPoints? FittedPoints => parts.OfType<IHasFittedPoints>().FirstOrDefault();

    public T Part<T>() => parts.OfType<T>().Single();
}

/// <summary>The tally from which other methods learn what the search found.</summary>
internal interface IHasProfiles
{
    Minima? Profiles { get; }
}

/// <summary>The tally from which other methods learn what the optimiser found.</summary>
internal interface IHasEstimate
{
    /// <summary>Of each free parameter at the best fit so far, or null while there is none.</summary>
    double[]? Position { get; }

    /// <summary>The best fit so far of one region of the group, with the loss of them all.</summary>
    Leader? LeaderOf(RegionPlan region);
}

/// <summary>The tally from which the particle filter learns where a random fit has ended, and what lies around that.</summary>
internal interface IHasFittedPoints
{
    /// <summary>The values of a member's free parameters at the best fit so far, or null while there is none.</summary>
    double[]? PointOf(RegionPlan region);

    /// <summary>Where the starts ended, and the points of the profiles, in an order that does not depend on that of the tiles.</summary>
    IEnumerable<ScoredPoint> ExploredBy(RegionPlan region);
}

/// <param name="Point">The value of each of a region's free parameters.</param>
/// <param name="Loss">Up to a constant that is the same for all the points.</param>
internal sealed record ScoredPoint(double[] Point, double Loss);
