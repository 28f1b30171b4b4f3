using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Computes tiles of a model without draws, with a point in each lane.</summary>
internal sealed class DeterministicWork : IDivisibleWork
{
    private readonly Model model;
    private readonly RegionPlan scenario;
    private readonly int[] finals;
    private readonly SimulatorPool pool;
    private readonly Cut cut;
    private readonly Tracer tracer;
    private readonly List<Series> series;
    private RunsMessage found = new();

    /// <param name="cut">The scenario's points, as tiles.</param>
    public DeterministicWork(Plan plan, RegionPlan scenario, RunLayout layout, SimulatorPool pool, Cut cut)
    {
        model = plan.Model;
        finals = layout.Summaries.Finals;
        this.scenario = scenario;
        this.pool = pool;
        this.cut = cut;

        // Only the roles need whole curves. Tracing other series with them could change their last digits.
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

            var points = Array.ConvertAll(runs, scenario.Grid.ValuesOf);
            var lastValues = FinalValues.Of(pool, scenario, finals, points);
            tracer.Run(points);
            foreach (var (lane, point) in runs.Index().Where(one => tracer.IsPoint(one.Index)))
            {
                found.Points++;
                found.Runs.Add(point);
                found.Summaries.AddRange(Summarise(lane, point).Select(Summaries.Stored));
                found.Further.AddRange(lastValues[lane]);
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
        var r0 = Find(roles.R0) < 0 ? Summaries.R0Parameter(model, scenario, point) : At(roles.R0, 0);
        return [peak, row * scenario.Inputs.TimeOf(1), At(roles.Infected, tracer.Rows), r0];
    }
}
