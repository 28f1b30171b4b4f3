using Google.Protobuf;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Tallies;

internal sealed class Tally : ITally
{
    private const int Format = 1;

    private readonly Plan plan;
    private readonly Agenda agenda;
    private readonly string id;

    public Tally(Plan plan, Agenda agenda, string id)
    {
        (this.plan, this.agenda, this.id) = (plan, agenda, id);
        Regions = [.. plan.Setups.Select(setup => new RegionTally(plan.Job, setup))];
        OpenTiles = agenda.Phases.Sum(phase => phase.Tiles);
    }

    public IReadOnlyList<RegionTally> Regions { get; }

    /// <summary>Counted down, so that a finished tally is the same however the tiles were cut.</summary>
    public long OpenTiles { get; private set; }

    public long Points { get; private set; }

    public Tally Load(ReadOnlyMemory<byte> saved)
    {
        var message = TallyMessage.Parser.Read(saved);
        Messages.Expect(message.Format <= Format, "The results were stored by a later version of SweepCluster.");
        Messages.Expect(
            message is { Format: Format, OpenTiles: >= 0 } && message.Sweep == id && message.Regions.Count == Regions.Count,
            "The stored results are not those of this sweep.");
        foreach (var (region, gathered) in Regions.Zip(message.Regions))
        {
            region.Add(gathered);
        }

        (OpenTiles, Points) = (message.OpenTiles, Regions.Sum(region => region.Points));
        return this;
    }

    public byte[] Brief(TileRange range)
    {
        var (task, setup, tiles) = agenda.Locate(range);
        return task.Brief(Regions[setup.Index], tiles).ToByteArray();
    }

    public void Merge(TileRange range, ReadOnlyMemory<byte> result)
    {
        var partial = PartialMessage.Parser.Read(result);
        Messages.Expect(
            partial.Gathered is not null && new TileRange(partial.Phase, partial.First, partial.End) == range && agenda.Has(range),
            "The result is not that of these tiles.");
        Regions[agenda.Locate(range).Setup.Index].Add(partial.Gathered);
        (OpenTiles, Points) = (OpenTiles - range.Count, Points + partial.Gathered.Points);
    }

    public IReadOnlyList<Leader> Leaders() =>
    [
        .. plan.Setups.Zip(Regions, (setup, region) => (setup, region)).Where(one => one.region.HasFit).Select(one => new Leader(
            one.setup.Name,
            new LossScale(plan.Job.Fit.Loss, one.setup.Feed.Observations).Report(one.region.Profiles.Losses[0]),
            one.setup.Grid.Describe(one.region.Profiles.PointOf(0)))),
    ];

    // Messages laid end to end read as one, so only one region's at a time need be in memory.
    public byte[] Save()
    {
        using var bytes = new MemoryStream();
        new TallyMessage { Format = Format, Sweep = id, OpenTiles = OpenTiles }.WriteTo(bytes);
        foreach (var region in Regions)
        {
            new TallyMessage { Regions = { region.Write() } }.WriteTo(bytes);
        }

        return bytes.ToArray();
    }
}
