using SweepCluster.Reports.Page;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Simulate;

internal static class SimulationSections
{
    /// <summary>A scenario with more points than this has one row, with the range of each summary.</summary>
    private const int MostRowsOfScenario = 24;

    public static IEnumerable<Markup> For(Job job, SimulationResult simulation, Gallery gallery)
    {
        var isRandom = simulation.IsRandom();
        var hasSpreads = isRandom && simulation.Ensembles.Count <= SpreadTable.MostPoints;
        var points = isRandom ? simulation.Means() : simulation;
        var summaries = RunSummary.Shown(job.Model, simulation).ConvertAll(one => isRandom && !hasSpreads ? one.AsMean() : one);
        var table = hasSpreads ? TableOfSpreads(simulation, summaries) : TableOfPoints(points, summaries);
        var meanings = summaries.Where(one => !one.IsChance).Select(one => Markup.Of($"<b>{one.Title}.</b> {one.Meaning}. "));
        var ofDyingOut = isRandom ? SpreadTable.DyingOut(job.Model, simulation) + " " : "";
        var scenarios = points.Scenarios().Count;
        var rest = gallery.Parts.Count < scenarios
            ? $" Figures are drawn for {Words.Number(gallery.Parts.Count)} of the {Words.Counted(scenarios, "scenario")}."
            : "";
        var each = points.Runs.Count > 1 && isRandom
            ? $" Each scenario and grid point has {Words.Number(simulation.Ensembles[0].Runs.Count)}, from the same random numbers."
            : "";
        var size = $"{Words.Counted(simulation.Runs.Count, isRandom ? "random run" : "run")} of {Words.Counted(scenarios, "scenario")}";
        var more = isRandom ? Markup.Of($", and every point in <code>distributions.csv</code>") : Markup.Empty;
        yield return Markup.Of($"""
            <section id="summary">
            <h2>Summary</h2>
            <p class="about">{size}, with no data fitted.{each}</p>
            {Html.Warnings(simulation.Warnings)}{table}
            <p class="note">{meanings}{ofDyingOut}Every run is in <code>summaries.csv</code>{more}.{rest}</p>
            {Html.Figures(gallery.Overview.Figures)}
            </section>
            """);
        foreach (var (i, set) in gallery.Parts.Where(set => set.Figures.Count > 0).Index())
        {
            yield return Html.Section(set, i, Html.Figures(set.Figures));
        }
    }

    private static Markup TableOfSpreads(SimulationResult simulation, List<RunSummary> summaries)
    {
        var rows = SpreadTable.Rows(simulation, summaries).Select(row => Array.ConvertAll(row, Markup.Text)).ToList();
        return rows.Count == 0
            ? Markup.Of($"<p>{SpreadTable.NoSummaries}</p>")
            : Markup.Of($"""{Html.Table("numbers", SpreadTable.Headings, rows)}<p class="note">{SpreadTable.Note}</p>""");
    }

    private static Markup TableOfPoints(SimulationResult points, List<RunSummary> summaries)
    {
        var axes = points.AxisNames();
        var noun = points.IsRandom() ? "points" : "runs";
        Markup[] Row(List<Run> runs) =>
        [
            runs.Count == 1 ? Markup.Text(runs[0].Scenario) : Markup.Of($"{runs[0].Scenario}<small>{runs.Count} {noun}</small>"),
            .. axes.Select(axis => Range(runs.Select(run => run.Axes.ValueOf(axis)), Words.Number)),
            .. summaries.Select(summary => Range(runs.Select(summary.Value), summary.Format)),
        ];

        return Html.Table(
            "numbers",
            ["Scenario", .. axes, .. summaries.Select(summary => summary.Title)],
            points.Scenarios().SelectMany(runs => runs.Count > MostRowsOfScenario ? [Row(runs)] : runs.Select(run => Row([run]))));
    }

    private static Markup Range(IEnumerable<double> values, Func<double, string> format)
    {
        var known = values.Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN).ToList();
        var (low, high) = (format(known.Min()), format(known.Max()));
        return Markup.Text(low == high ? low : $"{low} to {high}");
    }
}
