using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>One wave of runs, of the search or of the profiles. The waves before it decide which of its tiles have work.</summary>
/// <param name="groups">By region. Null for one that is not the first of its group.</param>
internal sealed class IteratedPhase(IReadOnlyList<IteratedProblem?> groups, bool isSearch, int wave) : IPhase
{
    /// <summary>Roughly what one step of a filter of the usual size costs, for each node of the model.</summary>
    private const double CyclesOfNode = 3_000;

    public string Name => isSearch ? "estimate" : "intervals";

    public long Tiles(RegionPlan region) => groups[region.Index] switch
    {
        null => 0,
        var group => isSearch ? group.Starts : ProfileSchedule.Tiles(group, wave),
    };

    public double Cycles(RegionPlan region) => groups[region.Index] is { } group
        ? (isSearch ? StartSchedule.FiltersOf(group, wave) : ProfileSchedule.FiltersOf(group, wave))
            * group.Whole.Problem.Members.Sum(member => CyclesOfNode * member.Steps * member.Free.Kernels.StepNodes)
        : 0;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var tally = tallies[region.Index].Part<IteratedTally>();
        return new IteratedBrief
        {
            Tasks = { isSearch ? tally.StartsBefore(wave).Tasks(tiles, tallies) : tally.ProfilesBefore(wave)?.Tasks(tiles) ?? [] },
        };
    }

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var group = groups[region.Index]!;
        var random = RandomStream.For(group.Job.Random?.Seed ?? 1, region.Name, Purpose.IteratedFilters).Branch(group.Job.Optimiser.Seed);
        return isSearch
            ? new IteratedWork(group, wave, random.Branch(wave), pool, runs => new IteratedMessage { Searches = { runs } })
            : new IteratedWork(group, wave, random.Branch(-1 - wave), pool, runs => new IteratedMessage { Profiles = { runs } });
    }
}
