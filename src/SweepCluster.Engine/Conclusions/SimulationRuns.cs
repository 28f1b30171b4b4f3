using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Tallies;

namespace SweepCluster.Engine.Conclusions;

/// <summary>Lists a simulation's runs, and simulates the first ones again for their trajectories.</summary>
internal static class SimulationRuns
{
    public static SimulationResult Gather(Plan plan, SimulationOptions options, IReadOnlyList<RegionTally> tallies, Workbench bench)
    {
        var (runs, warnings) = (new List<Run>(), new List<Warning>());
        foreach (var (setup, tally) in plan.Setups.Zip(tallies))
        {
            var trajectories = Trajectories(plan, setup, [.. tally.Runs.Keys.Take(options.Trajectories - runs.Count)], bench);
            runs.AddRange(tally.Runs.Select((run, i) => new Run(
                setup.Name,
                setup.Grid.Describe(run.Key),
                run.Value[0],
                run.Value[1],
                run.Value[2],
                run.Value[3],
                trajectories.ElementAtOrDefault(i))));
            warnings.AddRange(WarningsOf(plan, setup, tally, bench).Select(one => one with { Message = $"{setup.Name}: {one.Message}" }));
        }

        var feed = plan.Setups[0].Feed;
        return new([.. Enumerable.Range(0, feed.Rows + 1).Select(row => TimeOf(row, feed))], runs, warnings);
    }

    // In decimal, so that the third row of a tenth is 0.3.
    private static double TimeOf(int row, Feed feed) =>
        feed.Timeline.RowLength is > 1e-9 and < 1e9 and var length && (double)(decimal)length == length
            ? (double)(row * (decimal)length)
            : row * feed.Timeline.RowLength;

    private static List<Column[]> Trajectories(Plan plan, Setup setup, long[] points, Workbench bench)
    {
        var (series, all) = (plan.Model.Series, new List<Column[]>());
        var tracer = new Tracer(bench, setup, series);
        foreach (var batch in points.Chunk(tracer.Capacity))
        {
            tracer.Run(batch);
            all.AddRange(batch.Select((_, lane) => series.Select((one, i) => new Column(one.Name, tracer.Curve(i, lane))).ToArray()));
        }

        return all;
    }

    private static IEnumerable<Warning> WarningsOf(Plan plan, Setup setup, RegionTally tally, Workbench bench)
    {
        if (tally.Runs.Count == 0)
        {
            return [new(WarningKind.Data, null, Conclusion.WhyEmpty(setup))];
        }

        // The run with the highest peak is the likeliest to need a shorter step. One that has blown up counts as highest.
        var steepest = tally.Runs.MaxBy(run => double.IsNaN(run.Value[0]) ? double.PositiveInfinity : run.Value[0]).Key;
        var peak = plan.Model.FindSeries(plan.Model.Definition.Roles.Peak);
        var undefined = peak is null ? 0 : tally.Runs.Values.Count(summary => double.IsNaN(summary[0]));
        Warning?[] all =
        [
            StepCheck.Of(bench, setup, peak ?? plan.Fitted, steepest, "a run's"),
            undefined == 0
                ? null
                : new(WarningKind.Data, null, $"The model overflows or is undefined in {undefined:N0} of {tally.Runs.Count:N0} runs."),
            .. Warnings.Unused(setup),
        ];
        return all.OfType<Warning>();
    }
}
