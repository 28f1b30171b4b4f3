using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Looks for the modes of each region's posterior. A tile is one <see cref="ModeSearch"/>. A pooled region is taken alone, since a start
/// that is drawn for fifty regions at once would nearly always lead one of them to a poor mode.
/// </summary>
internal sealed class ModePhase(Plan plan, long seed) : IPhase
{
    public const int Searches = 16;
    public const int MostModes = Searches * ModeSearch.MostStarts;

    private const int UsualGradients = 1000;

    public string Name => NutsMethod.PhaseName;

    public long Tiles(RegionPlan region) => Searches;

    public int BatchSize(RegionPlan region) => Searches;

    public double Cycles(RegionPlan region) => Searches * UsualGradients * NutsMethod.GradientCycles(region);

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) => new NutsMessage();

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) =>
        new Work(new(plan, new([region]), pool.Width), RandomStream.For(seed, region.Name, Purpose.Starts));

    private sealed class Work(PosteriorDensity density, RandomStream source) : IWork
    {
        private readonly Metric identity = Metric.Identity(MetricBlock.Of(density));
        private NutsMessage found = new();

        public void Begin(ByteString brief) => found = new();

        public void Run(TileBatch batch)
        {
            var numbers = Enumerable.Range((int)batch.Tiles.First, batch.Tiles.Count);
            ModeSearch[] searches = [.. numbers.Select(number => new ModeSearch(density, identity, number, source.Branch(number)))];
            density.RunSideBySide(searches.Select(search => search.Run()));
            found.Modes.AddRange(searches.SelectMany(search => search.Modes));
        }

        public IMessage Collect() => found;
    }
}
