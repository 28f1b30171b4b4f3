using SweepCluster.Engine.Losses;

namespace SweepCluster.Reports.Page;

/// <summary>The data, the grid and the methods, with what each method assumes.</summary>
internal static class SettingsSection
{
    private const string Caveat =
        "Intervals and bands assume that the epidemic follows the model's equations exactly, so that all chance lies in the counting. "
        + "Where transmission itself was random or drifted, 95\u00A0% intervals held the truth in only 27 to 82\u00A0% of simulated "
        + "epidemics, and the residuals seldom showed it.";

    private const string CaveatOfPriors =
        "Intervals and bands assume that the priors and the likelihood are right, and that the epidemic follows the model's equations "
        + "exactly. They allow for a change in transmission only where the model has parameters for it.";

    private const string CaveatOfDraws =
        "Intervals and bands assume that the model is right, and that its draws and its loss describe all the chance in the epidemic and "
        + "in its counting.";

    private const int MostListed = 8;

    public static string CaveatOf(Job job) => job switch
    {
        { IsBayesian: true } => CaveatOfPriors,
        { IsRandom: true } => CaveatOfDraws,
        _ => Caveat,
    };

    public static Markup For(Report report)
    {
        var job = report.Job;
        Markup[] parts =
        [
            Html.Titled("Data", Html.List("plain", job.Sources.Select(Markup.Text))),
            Html.Titled("Series", Series(job)),
            Html.Titled("Estimated", job.IsBayesian ? Markup.Empty : Estimated(job)),
            Html.Titled("Grid", Html.Table(
                "words",
                ["Parameter", "Values"],
                job.Grid.Where(setting => !ArrayValues.IsFixedElement(setting))
                    .Select(setting => new[] { Markup.Code(setting.Parameter), Markup.Text(Values(setting)) }))),
            Html.Titled("Arrays", ArrayValues.Tables(job)),
            Html.Titled(
                job.Simulation is null ? "Regions" : "Scenarios", Html.Table("words", ["Name", "Its own settings"], OwnSettings(job))),
            Html.Titled("Projections", Html.Table("words", ["Scenario", "Changes"], job.Projections.Select(projection => new[]
            {
                Markup.Text(projection.Name),
                Markup.Join(Describe(projection.WrittenChanges), "; "),
            }))),
            .. report.Methods.Select(method => method.Settings(job)),
            Html.Titled("Methods", Html.Facts(Facts(report))),
        ];
        return Markup.Of($"<section id=\"settings\" class=\"part\">\n<h2>Inputs and settings</h2>\n{Markup.Join(parts, "\n")}\n</section>");
    }

    private static List<(string Name, string Text)> Facts(Report report)
    {
        var facts = report.MethodsInPageOrder.SelectMany(method => method.Facts(report.Result)).ToList();
        if (report.Result.IsFit())
        {
            facts.Insert(0, ("Loss", LossOf(report.Result)));
        }

        return report.HasIntervals ? [.. facts, ("What every interval assumes", CaveatOf(report.Job))] : facts;
    }

    private static string LossOf(SweepResult result)
    {
        var job = result.Job;
        var shift = job.Fit.ShiftDays == 0
            ? ""
            : $" Each model day meets the count reported {Words.Counted(Math.Abs(job.Fit.ShiftDays), "day")} "
                + $"{(job.Fit.ShiftDays > 0 ? "later" : "earlier")}.";
        if (job.Series.Count > 1)
        {
            return $"The {job.LossName()} of all the series together.{shift}";
        }

        var under = job.HasLikelihood() ? $", under {job.Losses()[0].Description}" : "";
        var output = result.Regions is [var first, ..] ? $" against the model's {first.Output}" : "";
        return $"The {job.LossName()} of the observations{output}{under}.{shift}";
    }

    private static string Values(Setting setting) => setting.Values.Count <= MostListed
        ? string.Join(", ", setting.Values.Select(Words.Number))
        : $"{Words.Counted(setting.Values.Count, "value")} from {Words.Number(setting.Values.Min())} to "
            + $"{Words.Number(setting.Values.Max())}";

    private static Markup Series(Job job) => Html.Table("words", ["Name", "Compared with", "Loss"], job.Series.Select(series => new[]
    {
        Markup.Text(series.Name ?? series.Output),
        Markup.Code(series.Output),
        Markup.Of(
            $"{Loss.Of(series.Loss).Key}{Noise("sd", series.Sd)}{Noise("dispersion", series.Dispersion)}{Noise("chance", series.Chance)}"),
    }));

    private static Markup Noise(string key, string? formula) =>
        formula is null ? Markup.Empty : Markup.Of($", with {Markup.Code($"{key} = {formula}")}");

    private static Markup Estimated(Job job) => Html.Table("words", ["Parameter", "Range"], job.Estimate.Select(parameter => new[]
    {
        Markup.Code(parameter.Parameter),
        Markup.Text(
            $"{Words.Number(parameter.From)} to {Words.Number(parameter.To)}{(parameter.LogScale ? ", in the logarithm" : "")}"
            + (parameter.Start is { } start ? $", with a start at {Words.Number(start)}" : "")
            + (parameter.Shared ? "; one value for all regions" : "")),
    }));

    /// <summary>What each scenario sets for itself, or each region that has figures.</summary>
    private static IEnumerable<Markup[]> OwnSettings(Job job)
    {
        var parts = job.Simulation?.Scenarios.Select(scenario => (scenario.Name, Settings: Describe(scenario.Settings)))
            ?? job.Regions.Take(job.Report.Figures).Select(region =>
                (region.Name, Settings: Describe(region.Settings).Concat(Describe(region.Formulas))));
        return parts.Where(part => part.Settings.Any()).Select(part => new[] { Markup.Text(part.Name), Markup.Join(part.Settings, "; ") });
    }

    private static IEnumerable<Markup> Describe(IEnumerable<Setting> settings) =>
        settings.Briefly(
            setting => setting.Parameter,
            setting => Markup.Of($"{Markup.Code(setting.Parameter)}: {Values(setting)}"),
            setting => Markup.Of($"{Values(setting)}"));

    private static IEnumerable<Markup> Describe(IEnumerable<Change> changes) =>
        changes.Briefly(
            change => change.Parameter,
            change => Markup.Code($"{change.Parameter} = {change.Formula}"),
            change => Markup.Code(change.Formula));
}
