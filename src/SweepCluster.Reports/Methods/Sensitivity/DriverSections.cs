using SweepCluster.Reports.Page;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>The page of a sensitivity analysis: a summary over all analyses, and a section for each of the first.</summary>
internal sealed class DriverSections(Drivers drivers)
{
    private const int MostQuantitiesOfOne = 8;
    private const int MostQuantitiesOfEach = 4;

    private static readonly Topic OverTime = new("Bands over time");

    private SimulationResult Simulation => drivers.Simulation;

    private int MostQuantities => drivers.Rankings.Count == 1 ? MostQuantitiesOfOne : MostQuantitiesOfEach;

    public IEnumerable<FigurePlan> Plans()
    {
        var spreads = new EnsembleFigures(drivers.Job.Model, Simulation, Leading(drivers.Overall));
        IEnumerable<Figure> Draw(Ranking ranking, Ensemble sample) => ranking.Judged.Take(MostQuantities)
            .SelectMany(quantity => new DriverFigures(quantity, sample, drivers.Options.Level).All())
            .Concat(OverTime.Of(spreads.Bands(sample)));

        var parts = Simulation.Ensembles.Select((sample, i) => new FigurePlan(sample.Name, () => Draw(drivers.Rankings[i], sample)));
        return [new(null, () => drivers.Rankings.Count > 1 ? spreads.Overview() : []), .. parts.Take(drivers.Job.Report.Figures)];
    }

    public IEnumerable<Markup> For(Gallery gallery)
    {
        var warnings = Simulation.Warnings.Select(warning => Markup.Text(warning.Message))
            .Concat(DriverWarnings.Of(drivers.Overall, drivers.Options));
        yield return Markup.Of($"""
            <section id="summary">
            <h2>Summary</h2>
            <p class="about">{Size(gallery)}</p>
            {Findings(drivers.Overall, Html.List("warnings", warnings))}
            {Html.Titled("Distributions", Distributions(), Html.Figures(gallery.Overview.Figures))}
            </section>
            """);
        foreach (var (i, (set, ranking)) in gallery.Parts.Zip(drivers.Rankings).Index())
        {
            var topics = set.Figures.Select(figure => figure.Topic).Distinct().Select(topic => Html.About(topic, set));
            var findings = drivers.Rankings.Count > 1 ? Findings(ranking, Markup.Empty) : Markup.Empty;
            yield return Html.Section(set, i, [findings, .. topics, LeftOut(ranking)]);
        }
    }

    private string Size(Gallery gallery)
    {
        var (options, analyses) = (drivers.Options, drivers.Result.Analyses);
        var size = $"{Words.Counted(analyses.Sum(analysis => analysis.Runs), "run")}, from {Words.Counted(options.Samples, "sample")} of "
            + Words.Counted(options.Parameters.Count, "uncertain parameter");
        var kind = analyses.Any(analysis => analysis.Axes.Count > 0) ? "grid point" : "scenario";
        var rest = gallery.Parts.Count < analyses.Count ? $" Figures are drawn for {Words.Number(gallery.Parts.Count)} of them." : "";
        return analyses.Count == 1 ? $"{size}." : $"{size}, the same for each of {Words.Counted(analyses.Count, kind)}.{rest}";
    }

    private List<RunSummary> Leading(Ranking ranking) => [.. ranking.Judged.Select(one => one.Summary).Distinct().Take(MostQuantities)];

    private Markup Findings(Ranking ranking, Markup warnings) => Markup.Join(
    [
        Html.List("headlines", new DriverWords(ranking).Findings()),
        warnings,
        new RankingTable(ranking, drivers.Job.Model, drivers.Options.Level).ForPage(),
    ]);

    private Markup Distributions()
    {
        var summaries = Leading(drivers.Overall);
        var meanings = summaries.Select(one => Markup.Of($"<b>{one.Title}</b> ({Markup.Code(one.Key)}). {one.Meaning}. "));
        var table = Simulation.Ensembles.Count <= SpreadTable.MostPoints ? SpreadTable.Of(Simulation, summaries) : Markup.Empty;
        return summaries is [] ? Markup.Empty : Markup.Of($"""
            {table}<p class="note">{meanings}<code>distributions.csv</code> has every quantity's distribution, over the
            {Words.Counted(Simulation.Ensembles.Max(sample => sample.Runs.Count), "sample")} in <code>summaries.csv</code>.</p>
            """);
    }

    private Markup LeftOut(Ranking ranking) => ranking.Judged.Count <= MostQuantities ? Markup.Empty : Markup.Of($"""
        <p class="note">These are {MostQuantities} of the {ranking.Judged.Count} quantities that are ranked.
        <code>sensitivity.csv</code> has them all, and <code>bands.csv</code> every state and output.</p>
        """);
}
