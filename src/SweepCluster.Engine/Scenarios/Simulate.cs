using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tallies;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Scenarios;

/// <summary>Runs every point of every scenario and sums each up. A tile is some points in grid order.</summary>
internal sealed class Simulate(Plan plan) : IProcedure
{
    public string Name => "simulate";

    public long Tiles(Setup setup) => CutOf(setup).Pieces;

    public double Cycles(Setup setup) => (double)setup.Grid.Combinations * setup.Steps;

    public Gathered Brief(RegionTally tally, Piece tiles) => new();

    public IWork Open(Setup setup, Gathered brief, Workbench bench) => new Work(plan.Model, setup, bench, CutOf(setup));

    // A run costs more than a point of a fit: its curves are kept, and so is its summary.
    private Cut CutOf(Setup setup) => Cut.Evenly(setup.Grid.Combinations, plan.TilePoints(setup) / 16);

    private sealed class Work : IWork
    {
        private readonly Model model;
        private readonly Setup setup;
        private readonly Cut cut;
        private readonly Tracer tracer;
        private readonly List<Series> series;
        private Gathered gathered = new();

        public Work(Model model, Setup setup, Workbench bench, Cut cut)
        {
            var roles = model.Definition.Roles;
            series = [.. new[] { roles.Peak, roles.Infected, roles.R0 }.Distinct().Select(model.FindSeries).OfType<Series>()
                .DefaultIfEmpty(model.Series[0])];
            (this.model, this.setup, this.cut, tracer) = (model, setup, cut, new(bench, setup, series));
        }

        public void Begin(Gathered brief) => gathered = new();

        public void Run(long tile)
        {
            foreach (var batch in Enumerable.Range(0, cut[tile].Count).Select(i => cut[tile].First + i).Chunk(tracer.Capacity))
            {
                tracer.Run(batch);
                foreach (var (lane, point) in batch.Index().Where(one => tracer.IsPoint(one.Index)))
                {
                    gathered.Points++;
                    gathered.Runs.Add(point);

                    // Which NaN comes out of arithmetic can differ between widths.
                    gathered.Summaries.AddRange(Summarise(lane, point).Select(value => double.IsNaN(value) ? double.NaN : value));
                }
            }
        }

        public Gathered Collect() => gathered;

        private double[] Summarise(int lane, long point)
        {
            int Find(string? role) => series.FindIndex(one => one.Name == role);
            double At(string? role, int row) => Find(role) is >= 0 and var index ? tracer.At(index, row)[lane] : double.NaN;

            var roles = model.Definition.Roles;
            var (peak, row) = Find(roles.Peak) is >= 0 and var curve
                ? Peak.Of(tracer.Curve(curve, lane), model.IsContinuous)
                : (double.NaN, double.NaN);
            var r0 = model.FindParameter(roles.R0 ?? "") is >= 0 and var parameter ? setup.ParametersAt(point)[parameter] : At(roles.R0, 0);
            return [peak, row * setup.Family.Timeline.RowLength, At(roles.Infected, tracer.Rows), r0];
        }
    }
}
