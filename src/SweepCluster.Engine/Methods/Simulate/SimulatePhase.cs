using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Runs every point of every scenario and sums each up. A tile is some points in grid order.</summary>
internal sealed class SimulatePhase(Plan plan) : IPhase
{
    public string Name => "simulate";

    public long Tiles(RegionPlan region) => CutOf(region).Pieces;

    public double Cycles(RegionPlan region) => (double)region.Grid.Combinations * region.Steps;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies) => new RunsMessage();

    public IWork Open(RegionPlan region, ByteString brief, SimulatorPool pool) => new Work(plan.Model, region, pool, CutOf(region));

    // A run costs more than a point of a fit: its curves are kept, and so is its summary.
    private Cut CutOf(RegionPlan region) => Cut.Evenly(region.Grid.Combinations, plan.TilePoints(region) / 16);

    private sealed class Work : IDivisibleWork
    {
        private readonly Model model;
        private readonly RegionPlan scenario;
        private readonly Cut cut;
        private readonly Tracer tracer;
        private readonly List<Series> series;
        private RunsMessage found = new();

        public Work(Model model, RegionPlan scenario, SimulatorPool pool, Cut cut)
        {
            this.model = model;
            this.scenario = scenario;
            this.cut = cut;
            var roles = model.Definition.Roles;
            var named = new[] { roles.Peak, roles.Infected, roles.R0 }.Distinct().Select(model.FindSeries).OfType<Series>();
            series = [.. named.DefaultIfEmpty(model.Series[0])];
            tracer = new(pool, scenario.Kernels, scenario.Inputs, series);
        }

        public long Points => found.Points;

        public bool HasLongTiles => cut.Size > tracer.RunsInPart;

        public void Begin(ByteString brief) => found = new();

        /// <summary>A place is the next run's point.</summary>
        public IEnumerable<long> RunFrom(long tile, long place)
        {
            var left = Enumerable.Range(0, cut[tile].Count).Select(i => cut[tile].First + i).Where(point => point >= place);
            foreach (var (index, runs) in left.Chunk(Math.Min(tracer.Capacity, tracer.RunsInPart)).Index())
            {
                if (index > 0)
                {
                    yield return runs[0];
                }

                tracer.Run(Array.ConvertAll(runs, scenario.Grid.ValuesOf));
                foreach (var (lane, point) in runs.Index().Where(one => tracer.IsPoint(one.Index)))
                {
                    found.Points++;
                    found.Runs.Add(point);

                    // Which NaN comes out of arithmetic can differ between widths.
                    found.Summaries.AddRange(Summarise(lane, point).Select(value => double.IsNaN(value) ? double.NaN : value));
                }
            }
        }

        public IMessage Collect() => found;

        private double[] Summarise(int lane, long point)
        {
            int Find(string? role) => series.FindIndex(one => one.Name == role);
            double At(string? role, int row) => Find(role) < 0 ? double.NaN : tracer.At(Find(role), row)[lane];

            var roles = model.Definition.Roles;
            var (peak, row) = Find(roles.Peak) < 0
                ? (double.NaN, double.NaN)
                : Peak.Of(tracer.Curve(Find(roles.Peak), lane), model.IsContinuous);
            var r0Parameter = model.FindParameter(roles.R0 ?? "");
            var r0 = r0Parameter < 0 ? At(roles.R0, 0) : scenario.ParametersAt(point)[r0Parameter];
            return [peak, row * scenario.Inputs.TimeOf(1), At(roles.Infected, tracer.Rows), r0];
        }
    }
}
