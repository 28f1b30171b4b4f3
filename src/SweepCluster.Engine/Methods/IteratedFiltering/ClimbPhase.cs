using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>One wave of climbs, of the search or of the profiles. The waves before it decide which of its tiles have work.</summary>
/// <param name="groups">By region. Null for one that is not the first of its group.</param>
internal sealed class ClimbPhase(IReadOnlyList<Group?> groups, bool isSearch, int wave) : IPhase
{
    /// <summary>Roughly what one step of a filter of the usual size costs, for each node of the model.</summary>
    private const double CyclesOfNode = 3_000;

    public string Name => isSearch ? "estimate" : "intervals";

    public long Tiles(RegionPlan region) => groups[region.Index] is { } group ? isSearch ? group.Starts : Survey.Tiles(group, wave) : 0;

    public double Cycles(RegionPlan region) => groups[region.Index] is { } group
        ? (isSearch ? Search.FiltersOf(group, wave) : Survey.FiltersOf(group, wave))
            * group.Whole.Problem.Members.Sum(member => CyclesOfNode * member.Steps * member.Free.Kernels.StepNodes)
        : 0;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var tally = tallies[region.Index].Part<IteratedTally>();
        return new IteratedBrief
        {
            Orders = { isSearch ? tally.SearchBefore(wave).Orders(tiles, tallies) : tally.SurveyBefore(wave)?.Orders(tiles) ?? [] },
        };
    }

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var group = groups[region.Index]!;
        var random = RandomStream.For(group.Job.Random?.Seed ?? 1, region.Name, Purpose.Climbs).Branch(group.Job.Optimiser.Seed);
        return isSearch
            ? new ClimbWork(group, wave, random.Branch(wave), pool, climbs => new IteratedMessage { Searches = { climbs } })
            : new ClimbWork(group, wave, random.Branch(-1 - wave), pool, climbs => new IteratedMessage { Profiles = { climbs } });
    }
}
