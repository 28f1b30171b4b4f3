using SweepCluster.Reports.Page;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>A simulation's summary, and a section of figures for each of its first scenarios.</summary>
internal sealed class SimulationSections(SweepResult result)
{
    /// <summary>A scenario with more points than this has one row, with the range of each summary.</summary>
    private const int MostRowsOfScenario = 24;

    private readonly SimulationResult simulation = result.Simulation!.AsShown();

    public IEnumerable<Markup> For(Gallery gallery)
    {
        var model = result.Job.Model;
        var points = simulation.Means();
        var hasSpreads = simulation.Ensembles.Count is > 0 and <= SpreadTable.MostPoints;
        var showsMeans = simulation.HasEnsembles() && !hasSpreads;
        var summaries = RunSummary.Shown(model, simulation).ConvertAll(one => showsMeans ? one.AsMean() : one);
        var table = hasSpreads ? SpreadTable.Of(simulation, summaries) : TableOfPoints(points, summaries);
        var meanings = summaries.Where(one => !one.IsChance).Select(one => Markup.Of($"<b>{one.Title}.</b> {one.Meaning}. "));
        var ofDyingOut = simulation.IsRandom() ? SpreadTable.DyingOut(model, simulation) + " " : "";
        var more = simulation.HasEnsembles() ? Markup.Of($", and every point in <code>distributions.csv</code>") : Markup.Empty;
        var scenarios = points.Scenarios().Count;
        var rest = gallery.Parts.Count < scenarios
            ? $" Figures are drawn for {Words.Number(gallery.Parts.Count)} of the {Words.Counted(scenarios, "scenario")}."
            : "";
        var size = Words.Counted(simulation.Runs.Count, simulation.IsRandom() ? "random run" : "run");
        yield return Markup.Of($"""
            <section id="summary">
            <h2>Summary</h2>
            <p class="about">{size} of {Words.Counted(scenarios, "scenario")}, with no data fitted.{HowRunsDiffer()}</p>
            {Html.Warnings(simulation.Warnings)}{table}
            <p class="note">{meanings}{ofDyingOut}Every run is in <code>summaries.csv</code>{more}.{rest}</p>
            {PairedRuns.Part(result)}{Html.Figures(gallery.Overview.Figures)}
            </section>
            """);
        foreach (var (i, set) in gallery.Parts.Where(set => set.Figures.Count > 0).Index())
        {
            yield return Html.Section(set, i, Html.Figures(set.Figures));
        }
    }

    private string HowRunsDiffer()
    {
        var isOneOfSeveral = result.Simulation!.Ensembles.Count > 1;
        var runs = result.Job.Random?.Runs;
        if (result.Job.Simulation!.Table is not { } table)
        {
            return isOneOfSeveral ? $" Each scenario and grid point has {Words.Number(runs!.Value)}, from the same random numbers." : "";
        }

        var rows = $" The table has {Words.Counted(table.Rows, "row")}";
        var where = isOneOfSeveral ? " in every scenario and at every grid point" : "";
        return runs is { } each
            ? $"{rows}, each with {Words.Counted(each, "run")}{where}, so the spread is that of the rows and of chance together."
            : $"{rows}, each run once{where}.";
    }

    private static Markup TableOfPoints(SimulationResult points, List<RunSummary> summaries)
    {
        var axes = points.AxisNames();
        Markup Heading(List<Run> runs) => runs switch
        {
            [{ Row: { } row } only] => Markup.Of($"{only.Scenario}<small>{row.Name}</small>"),
            [var only] => Markup.Text(only.Scenario),
            _ => Markup.Of($"{runs[0].Scenario}<small>{runs.Count} {(points.HasEnsembles() ? "points" : "runs")}</small>"),
        };

        Markup[] Row(List<Run> runs) =>
        [
            Heading(runs),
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
