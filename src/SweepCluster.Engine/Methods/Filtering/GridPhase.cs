using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Runs one filter at each point of the grid, in a scattered order. Each point has random numbers of its own.</summary>
internal sealed class GridPhase(Plan plan) : IPhase
{
    public string Name => "search";

    /// <summary>A grid without axes is tried only for the preview, and only where no estimate will give one.</summary>
    public long Tiles(RegionPlan region) => region.Grid.Axes.Count == 0 && plan.Job.Estimate.Count > 0 ? 0 : region.Grid.Combinations;

    public static int Particles(Plan plan, RegionPlan region, FilterGridTally tally) => region.Grid.Axes.Count == 0
        ? FilterCost.FewParticles
        : Pilot.OfGrid.Particles(plan, region, tally.Pilot);

    public double Cycles(RegionPlan region)
    {
        var particles = region.Grid.Axes.Count == 0 ? FilterCost.FewParticles : plan.Job.Random!.Particles ?? FilterCost.UsualParticles;
        return Tiles(region) * FilterCost.Cycles(region, particles);
    }

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) =>
        new FilterBrief { Particles = Particles(plan, region, tallies[region.Index].Part<FilterGridTally>()) };

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => new Work(plan, region, pool);

    private sealed class Work(Plan plan, RegionPlan region, SimulatorPool pool) : IWork
    {
        private readonly PausingFilter runner = new(region.Inputs, FilterModel.Of(region.Free.Kernels), pool.Width);
        private readonly ScatteredOrder order = new(region.Grid.Combinations);
        private readonly RandomStream stream = RandomStream.For(plan.Job.Random!.Seed, region.Name, Purpose.GridFilters);
        private GridScores scores = null!;
        private int particles;

        public long Points => scores.Points;

        public void Begin(ByteString brief)
        {
            particles = FilterBrief.Parser.Read(brief.Memory).Particles;
            scores = new(plan.Job, region);
        }

        public void Run(TileBatch batch)
        {
            var point = order[batch.Tiles.First];
            var keepsBounds = !region.Kernels.BrokenAt(region.Inputs, region.Grid.ValuesOf(point)).Any();
            if (keepsBounds && runner.Run(batch, region.FreePointAt(point), particles, stream.Branch(point).Next()))
            {
                scores.Offer(point, runner.Loss - region.Scale.Report(0), runner.Fault);
            }
        }

        public IMessage Collect() => new FilterGridMessage { Scores = scores.Write() };
    }
}
