using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Files;
using SweepCluster.Reports.Page;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cluster.Tests.NewMethod;

/// <summary>The result of a whole method in one file: the observation that the best point of the grid misses by most.</summary>
internal sealed record WorstMiss(int Observation, double Miss);

/// <param name="beforeTile">Lets a test interrupt it.</param>
internal sealed class WorstMissModule(Action<long> beforeTile) : IModule, IMethod, IPhase
{
    public string Name => "misses";

    public IEnumerable<PhaseKind> PhaseKinds => [new(Name, [MissesMessage.MissesFieldNumber], (_, blank) => blank)];

    public IEnumerable<IPhase> Phases => [this];

    public bool IsAskedFor(Job job) => true;

    public IMethod Open(Plan plan) => this;

    public IMethodTally Begin(RegionPlan region) => new Tally();

    public long Tiles(RegionPlan region) => region.Scale.Observations;

    public double Cycles(RegionPlan region) => 1_000 * Tiles(region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) =>
        new MissesBrief { BestPoint = tallies[region.Index].Profiles!.PointOf(0) };

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var tracer = new Tracer(pool, region.Kernels, region.Inputs, [region.Kernels.Comparisons[0].Series.Output]);
        var curve = tracer.Run(region.Grid.ValuesOf(MissesBrief.Parser.ParseFrom(brief).BestPoint)).Curve(0, 0);
        return new Work(tile =>
        {
            beforeTile(tile);
            var observed = region.Inputs.Channels[0].Values[tile];
            return Math.Abs(observed.Value - curve[observed.Row]);
        });
    }

    public void Conclude(RegionDraft draft)
    {
        var (observation, miss) = draft.Tally.Part<Tally>().Misses.MaxBy(one => one.Value);
        draft.Result = draft.Result.With(new WorstMiss(observation, miss));
    }

    private sealed class Work(Func<int, double> missOf) : IWork
    {
        private MissesMessage found = new();

        public void Begin(ByteString brief) => found = new();

        public void Run(TileBatch batch) => found.Misses[(int)batch.Tiles.First] = missOf((int)batch.Tiles.First);

        public IMessage Collect() => found;
    }

    private sealed class Tally : IMethodTally
    {
        public SortedDictionary<int, double> Misses { get; } = [];

        public Action Read(ByteString bytes)
        {
            var message = MissesMessage.Parser.ParseFrom(bytes);
            return () => message.Misses.ToList().ForEach(one => Misses.Add(one.Key, one.Value));
        }

        public IMessage Write() => new MissesMessage { Misses = { Misses } };
    }
}

internal sealed class WorstMissReport : IMethodReport
{
    public IEnumerable<JsonField> Fields(Job job, RegionResult region) =>
        [JsonField.Object("worst_miss", json => json.Number("miss", region.Part<WorstMiss>()!.Miss))];

    public Markup Section(Report report, RegionResult region, FigureSet figures) =>
        Html.Titled("Worst miss", Markup.Text($"Observation {region.Part<WorstMiss>()!.Observation} is missed by most."));
}
