using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Methods.Simulate;

internal static class SimulationSections
{
    /// <summary>A scenario with more runs than this has one row, with the range of each summary.</summary>
    private const int MostRowsOfScenario = 24;

    public static IEnumerable<Markup> For(Job job, SimulationResult simulation, Gallery gallery)
    {
        var summaries = RunSummary.Of(job.Model).ToList();
        var axes = simulation.AxisNames();
        var scenarios = simulation.Scenarios();
        var table = Html.Table(
            "numbers",
            ["Scenario", .. axes, .. summaries.Select(summary => summary.Title)],
            scenarios.SelectMany(runs =>
                runs.Count > MostRowsOfScenario ? [Row(runs, axes, summaries)] : runs.Select(run => Row([run], axes, summaries))));
        var meanings = summaries.Select(summary => Markup.Of($"<b>{summary.Title}.</b> {summary.Meaning}. "));
        var rest = gallery.Parts.Count < scenarios.Count
            ? $" Figures are drawn for {Words.Number(gallery.Parts.Count)} of the {Words.Counted(scenarios.Count, "scenario")}."
            : "";
        var size = $"{Words.Counted(simulation.Runs.Count, "run")} of {Words.Counted(scenarios.Count, "scenario")}";
        yield return Markup.Of($"""
            <section id="summary">
            <h2>Summary</h2>
            <p class="about">{size}, with no data fitted.</p>
            {Html.Warnings(simulation.Warnings)}{table}
            <p class="note">{meanings}Every run is in <code>summaries.csv</code>.{rest}</p>
            {Html.Figures(gallery.Overview.Figures)}
            </section>
            """);
        foreach (var (i, set) in gallery.Parts.Where(set => set.Figures.Count > 0).Index())
        {
            yield return Html.Section(set, i, Html.Figures(set.Figures));
        }
    }

    private static Markup[] Row(List<Run> runs, List<string> axes, List<RunSummary> summaries) =>
    [
        runs.Count == 1 ? Markup.Text(runs[0].Scenario) : Markup.Of($"{runs[0].Scenario}<small>{runs.Count} runs</small>"),
        .. axes.Select(axis => Range(runs, run => run.Axes.ValueOf(axis), run => Words.Number(run.Axes.ValueOf(axis)))),
        .. summaries.Select(summary => Range(runs, summary.Value, summary.Format)),
    ];

    private static Markup Range(List<Run> runs, Func<Run, double> value, Func<Run, string> format)
    {
        var known = runs.Where(run => !double.IsNaN(value(run))).DefaultIfEmpty(runs[0]).ToList();
        var low = format(known.MinBy(value)!);
        var high = format(known.MaxBy(value)!);
        return Markup.Text(low == high ? low : $"{low} to {high}");
    }
}
