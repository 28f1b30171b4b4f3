using SweepCluster.Engine.Results;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Page;

/// <summary>What a result says, in short sentences.</summary>
internal static class Findings
{
    private const int MostNamed = 6;

    /// <summary>Over all regions, the most important first.</summary>
    public static IEnumerable<Markup> Headlines(SweepResult result)
    {
        var axes = result.AxisNames();
        foreach (var name in axes)
        {
            if (Where(result, region => region.Finding(name)?.IsOpen == true) is { } open)
            {
                yield return Markup.Of(
                    $"<strong>The data leave {Markup.Code(name)} open</strong>{open}: most of its axis is allowed, so do not rely on its best value.");
            }
        }

        if (Where(result, region => region.Surveys.Any(survey => !survey.Agrees)) is { } surveyed)
        {
            yield return Markup.Of($"<strong>Antibody surveys disagree with the best fit</strong>{surveyed}.");
        }

        if (Where(result, region => region.Warnings.Any(warning => warning.Kind == WarningKind.Mixing)) is { } unmixed)
        {
            yield return Markup.Of($"<strong>The chains have not mixed</strong>{unmixed}, so the posterior cannot be trusted yet.");
        }

        if (Where(result, region => region.Warnings.Any(warning => warning.Kind == WarningKind.Edge)) is { } edged)
        {
            yield return Markup.Of($"<strong>The best fit is on an edge of the grid</strong>{edged}; a better one may lie beyond it.");
        }

        if (axes.Where(name => result.Regions.All(region => region.Finding(name)?.IsOpen != true)).ToList() is [_, ..] narrowed)
        {
            yield return Markup.Of($"<strong>The data narrow {Markup.Names(narrowed)}</strong>{(result.Regions.Count > 1 ? " in every region" : "")}.");
        }

        if (result.Skipped.Count > 0)
        {
            yield return Markup.Of($"<strong>{Words.Counted(result.Skipped.Count, "region")} could not be fitted</strong>; the reasons follow the table.");
        }
    }

    public static Markup Of(RegionResult region) => Markup.Join(Sentences(region), " ");

    private static IEnumerable<Markup> Sentences(RegionResult region)
    {
        var axes = region.Findings.ToLookup(finding => finding.IsOpen, finding => finding.Allowed.Parameter);
        var warned = region.Warnings.ToLookup(warning => warning.Kind, warning => warning.Parameter);
        yield return (axes.Contains(false), axes.Contains(true)) switch
        {
            (true, true) => Markup.Of($"The data narrow {Markup.Names(axes[false])}, but <strong>leave {Markup.Names(axes[true])} open</strong>."),
            (true, false) => Markup.Of($"The data narrow {Markup.Names(axes[false])}."),
            (false, true) => Markup.Of($"The data <strong>leave {Markup.Names(axes[true])} open</strong>."),
            _ => Markup.Text("No parameter is swept."),
        };
        if (region.Surveys.OrderBy(survey => survey.Agrees).FirstOrDefault() is { } comparison)
        {
            var (found, fitted) = (Words.Percent(comparison.Survey.Share), Words.Percent(comparison.Fitted));
            yield return comparison.Agrees
                ? Markup.Of($"A survey agrees: it found {found} infected, and the fit has {fitted}.")
                : Markup.Of($"<strong>A survey disagrees</strong>: it found {found} infected, and the fit has {fitted}.");
        }

        foreach (var (kind, words) in new[] { (WarningKind.Edge, "The best fit is on an edge of"), (WarningKind.CoarseAxis, "The step is too coarse for") })
        {
            if (warned[kind].OfType<string>().Distinct().ToList() is [_, ..] names)
            {
                yield return Markup.Of($"{words} {Markup.Names(names)}.");
            }
        }

        yield return warned.Contains(WarningKind.Mixing) ? Markup.Of($"<strong>The chains have not mixed.</strong>") : Markup.Empty;
        yield return warned.Contains(WarningKind.IntegrationStep) ? Markup.Text("The integration step is too long.") : Markup.Empty;
        yield return warned.Contains(WarningKind.Data) ? Markup.Text($"The counts have {Words.Counted(warned[WarningKind.Data].Count(), "warning")}.") : Markup.Empty;
    }

    /// <summary>Such as " in France and Spain". Null if it holds nowhere, and empty if there is only one region.</summary>
    private static string? Where(SweepResult result, Func<RegionResult, bool> holds) =>
        result.Regions.Where(holds).Select(region => region.Region.Name).ToList() switch
        {
            [] => null,
            _ when result.Regions.Count == 1 => "",
            var names when names.Count == result.Regions.Count => " in every region",
            { Count: <= MostNamed } names => $" in {Words.List(names)}",
            var names => $" in {Words.Number(names.Count)} of {Words.Counted(result.Regions.Count, "region")}",
        };
}
