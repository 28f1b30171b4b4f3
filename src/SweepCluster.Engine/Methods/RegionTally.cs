using SweepCluster.Engine.Grids;

namespace SweepCluster.Engine.Methods;

/// <summary>Every method's tally of one region or scenario.</summary>
internal sealed class RegionTally(IReadOnlyList<IMethodTally> parts)
{
    /// <summary>In the order of the job's methods.</summary>
    public IReadOnlyList<IMethodTally> Parts => parts;

    public long Points => parts.Sum(part => part.Points);

    /// <summary>The search's raw losses by profile entry, or null while no point has a finite loss.</summary>
    public Minima? Profiles => parts.OfType<IHasProfiles>().FirstOrDefault()?.Profiles;

    public T Part<T>() => parts.OfType<T>().Single();
}

/// <summary>The tally from which other methods learn what the search found.</summary>
internal interface IHasProfiles
{
    Minima? Profiles { get; }
}
