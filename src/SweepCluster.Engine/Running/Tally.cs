using Google.Protobuf;
using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>The merged results of every method in every region.</summary>
internal sealed class Tally : ITally
{
    private readonly Plan plan;
    private readonly Agenda agenda;
    private readonly string id;
    private readonly PausedTiles paused = new();

    public Tally(Agenda agenda, string id)
    {
        plan = agenda.Plan;
        this.agenda = agenda;
        this.id = id;
        Regions = Begin(agenda, agenda.Regions);
        OpenTiles = agenda.Phases.Sum(phase => phase.Tiles);
    }

    /// <summary>One for each region of the plan.</summary>
    public IReadOnlyList<RegionTally> Regions { get; }

    /// <summary>Counted down, so that a finished tally is the same however the tiles were cut.</summary>
    public long OpenTiles { get; private set; }

    public long Points { get; private set; }

    /// <summary>Of the build that saved it.</summary>
    public int Revision { get; private set; } = Arithmetic.Revision;

    /// <summary>The phases that the release which saved it did not have.</summary>
    public int[] MissingPhases { get; private set; } = [];

    private IEnumerable<RegionTally> OnAgenda => agenda.Regions.Select(region => Regions[region.Index]);

    /// <summary>Empty tallies for some regions, each at its place in the plan. Those of the other regions have no parts.</summary>
    public static RegionTally[] Begin(Agenda agenda, IEnumerable<RegionPlan> regions)
    {
        var tallies = new RegionTally[agenda.Plan.Regions.Count];
        Array.Fill(tallies, new([]));
        foreach (var region in regions)
        {
            tallies[region.Index] = new([.. agenda.Methods.Select(method => method.Begin(region))]);
        }

        return tallies;
    }

    public Tally Load(ReadOnlyMemory<byte> saved)
    {
        var message = TallyMessage.Parser.Read(saved);
        Messages.Expect(message.Format <= Arithmetic.Revision, "The results were stored by a later version of SweepCluster.");
        Messages.Expect(
            message is { Format: > 0, OpenTiles: >= 0 } && message.Sweep == id && message.Regions.Count == agenda.Regions.Count,
            "The stored results are not those of this sweep.");
        foreach (var (region, bytes) in OnAgenda.Zip(message.Regions))
        {
            foreach (var part in region.Parts)
            {
                part.Read(bytes).Invoke();
            }
        }

        paused.Add(message.Paused);
        Revision = message.Format;
        MissingPhases = Revision == 1
            ? [.. Enumerable.Range(0, agenda.Phases.Count).Where(phase => FirstRelease.Lacks(agenda.Phases[phase].Name))]
            : [];
        OpenTiles = message.OpenTiles + MissingPhases.Sum(phase => agenda.Phases[phase].Tiles);
        Points = Regions.Sum(region => region.Points);
        return this;
    }

    public byte[] Brief(TileRange range)
    {
        var briefs = agenda.Locate(range).Select(piece => agenda.PhaseAt(range.Phase).Brief(piece.Region, piece.Tiles, Regions));
        return new BriefMessage { Regions = { briefs.Select(brief => brief.ToByteString()) }, Paused = { paused.Within(range) } }
            .ToByteArray();
    }

    public void Merge(TileRange range, ReadOnlyMemory<byte> result)
    {
        const string Misplaced = "The result is not that of these tiles.";
        var partial = PartialMessage.Parser.Read(result);
        var hasPaused = partial.Paused.Count > 0 && partial.Paused.All(one => one.Phase == range.Phase && one.Tile >= range.End);
        var isInPlace = range.Count == 0 ? hasPaused && agenda.Has(range with { End = range.End + 1 }) : agenda.Has(range);
        Messages.Expect(new TileRange(partial.Phase, partial.First, partial.End) == range && isInPlace, Misplaced);
        var pieces = range.Count == 0 ? [] : agenda.Locate(range);
        IMethodTally[] parts = [.. pieces.Select(piece => Regions[piece.Region.Index].Parts[agenda.MethodOf(range.Phase)])];
        Messages.Expect(parts.Length == partial.Regions.Count, Misplaced);

        // Every region's result is checked before any is added.
        Action[] additions = [.. parts.Zip(partial.Regions, (part, bytes) => part.Read(bytes))];
        var before = parts.Sum(part => part.Points);
        Array.ForEach(additions, add => add());
        Points += parts.Sum(part => part.Points) - before;
        OpenTiles -= range.Count;
        paused.Finish(range);
        paused.Add(hasPaused ? partial.Paused : []);
    }

    public IReadOnlyList<Leader> Leaders() => [.. plan.Regions.Select(LeaderOf).OfType<Leader>()];

    // Messages laid end to end read as one, so only one region at a time is held as objects, which take more room than bytes.
    public byte[] Save()
    {
        var head = new TallyMessage { Format = Arithmetic.Revision, Sweep = id, OpenTiles = OpenTiles };
        head.Paused.Add(OpenTiles > 0 ? paused.All : []);
        var regions = OnAgenda.Select(region => UnsafeByteOperations.UnsafeWrap(EndToEnd(region.Parts.Select(part => part.Write()))));
        return EndToEnd([head, .. regions.Select(bytes => new TallyMessage { Regions = { bytes } })]);
    }

    /// <summary>What <see cref="Sweep.Preview"/> needs of one region, or no bytes if there is none of that name.</summary>
    public byte[] SaveForPreview(string name)
    {
        var regions = plan.Regions.Where(region => region.Name == name).SelectMany(region => Preview.RegionsFor(plan, region));
        var saved = regions.Select(region => EndToEnd(Regions[region.Index].Parts.Where(Preview.Reads).Select(part => part.Write())));
        return new TallyMessage { Regions = { saved.Select(bytes => UnsafeByteOperations.UnsafeWrap(bytes)) } }.ToByteArray();
    }

    private static byte[] EndToEnd(IEnumerable<IMessage> messages)
    {
        (IMessage Message, int Size)[] sized = [.. messages.Select(message => (message, message.CalculateSize()))];
        var bytes = new byte[sized.Sum(one => one.Size)];
        var offset = 0;
        foreach (var (message, size) in sized)
        {
            message.WriteTo(bytes.AsSpan(offset, size));
            offset += size;
        }

        return bytes;
    }

    private Leader? LeaderOf(RegionPlan region)
    {
        var tally = Regions[region.Index];
        if (region.Grid.Axes.Count == 0 && region.Free.Parameters.Count > 0)
        {
            return Regions[plan.Groups[region.Index].First.Index].Estimate?.LeaderOf(region);
        }

        return tally.Profiles is { } profiles
            ? new(region.Name, region.Scale.Report(profiles.Losses[0]), region.Grid.Describe(profiles.PointOf(0)))
            : null;
    }
}
