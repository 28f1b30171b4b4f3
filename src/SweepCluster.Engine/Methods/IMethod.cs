using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>A way to learn something of each region, in phases of tiles that merge in any order.</summary>
internal interface IMethod
{
    /// <summary>In the order in which they run.</summary>
    IEnumerable<IPhase> Phases { get; }

    /// <summary>As much of them as a forecast reads. It has the same bytes after these as after them all.</summary>
    IEnumerable<IPhase> PhasesOfForecast => Phases;

    /// <summary>What one thread holds for it at most, beyond the plan's kernels and the profiles of one region.</summary>
    long MostWorkingBytes => 0;

    /// <summary>Its part of a region's tally, with nothing merged.</summary>
    IMethodTally Begin(RegionPlan region);

    /// <summary>At least as many bytes as that part takes when it is saved, for the estimate of a sweep's memory.</summary>
    long MostSavedBytes(RegionPlan region) => 0;

    /// <summary>Adds to a fitted region's result, once every tile has been merged.</summary>
    void Conclude(RegionDraft draft)
    {
    }

    /// <summary>Adds to the result of the whole sweep, once every region has its own.</summary>
    /// <param name="tallies">Of every region or scenario.</param>
    SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies) => result;

    /// <summary>Adds what can be shown of a region while tiles are still open. The tally may be empty.</summary>
    void Preview(RegionDraft draft)
    {
    }
}

/// <summary>A method that looks for a best fit. Of a job's methods, the last such one decides which regions have a fit.</summary>
internal interface IFitter : IMethod
{
    /// <summary>Why a region has no fit, in whole sentences, or null if it has one.</summary>
    string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies);
}

/// <summary>All that one method has merged for one region. Within a phase, the order of merging makes no difference.</summary>
internal interface IMethodTally
{
    /// <summary>Grid points that it has accounted for, or runs.</summary>
    long Points => 0;

    /// <summary>Checks a partial result, or a region's saved tally, and returns the step that adds it.</summary>
    /// <exception cref="InvalidDataException">It does not fit this region.</exception>
    Action Read(ByteString bytes);

    /// <summary>The messages of all methods are laid end to end, so no two methods of a job use one field number.</summary>
    IMessage Write();
}

/// <summary>What a phase does for each region. Tiles are numbered here from the region's first.</summary>
internal interface IPhase
{
    string Name { get; }

    /// <summary>How many regions one range may reach into. It is above 1 where a region's tiles are few and quick.</summary>
    int RegionsPerRange => 1;

    /// <summary>It may be 0.</summary>
    long Tiles(RegionPlan region);

    /// <summary>The end of a tile's section, if the phase cuts a region's tiles into sections that no range may cross.</summary>
    long? SectionEnd(long tile) => null;

    /// <summary>How many tiles are best computed side by side, since each alone would leave lanes empty.</summary>
    int BatchSize(RegionPlan region) => 1;

    /// <summary>A rough guess, for progress bars.</summary>
    double Cycles(RegionPlan region);

    /// <summary>What these tiles need to know of the results so far.</summary>
    /// <param name="tallies">Of every region.</param>
    IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies);

    /// <summary>Sets up for a region, given the first brief. Null means that the region has nothing to do in this phase.</summary>
    IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool);
}

/// <summary>One thread's work on one region in one phase. It lasts for as long as the thread's ranges stay there.</summary>
internal interface IWork
{
    /// <summary>What the tiles since <see cref="Begin"/> add to <see cref="IMethodTally.Points"/>.</summary>
    long Points => 0;

    /// <summary>Comes before each range.</summary>
    void Begin(ByteString brief);

    /// <summary>Computes up to <see cref="IPhase.BatchSize"/> tiles to their end, or else pauses them all.</summary>
    void Run(TileBatch batch);

    /// <summary>What the finished tiles since <see cref="Begin"/> have found, for the method's <see cref="IMethodTally.Read"/>.</summary>
    IMessage Collect();
}
