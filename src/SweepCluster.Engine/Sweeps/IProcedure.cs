using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Sweeps;

/// <summary>What a phase does for each region. Tiles are numbered here from the region's first.</summary>
internal interface IProcedure
{
    string Name { get; }

    /// <summary>At least one.</summary>
    long Tiles(Setup setup);

    /// <summary>A rough guess, for progress bars.</summary>
    double Cycles(Setup setup);

    /// <summary>The part of a region's tally that these tiles need.</summary>
    Gathered Brief(RegionTally tally, Piece tiles) => new() { Profiles = tally.Profiles.All() };

    /// <summary>Sets up for a region, given the first brief. Null means that the region has nothing to do in this phase.</summary>
    IWork? Open(Setup setup, Gathered brief, Workbench bench);
}

/// <summary>One thread's work on one region in one phase. It lasts for as long as the thread's ranges stay there.</summary>
internal interface IWork
{
    /// <summary>Comes before each range.</summary>
    void Begin(Gathered brief);

    void Run(long tile);

    /// <summary>What the tiles since <see cref="Begin"/> have found.</summary>
    Gathered Collect();
}
