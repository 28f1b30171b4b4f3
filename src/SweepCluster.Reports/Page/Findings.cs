using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Page;

/// <summary>What a result says, in short sentences.</summary>
internal static class Findings
{
    private const int MostNamed = 6;
    private const int LongAxis = 10;

    /// <summary>The findings over all regions, the most important first.</summary>
    public static IEnumerable<Markup> Headlines(SweepResult result)
    {
        var axes = result.AxisNames();
        var open = axes.GroupBy(name => InRegions(result, region => region.Finding(name)?.IsOpen == true))
            .Where(names => names.Key is not null).ToList();
        if (open.Count > 0)
        {
            var clauses = open.Select((names, i) => i == 0
                ? Markup.Of($"<strong>The data leave {Markup.Names(names)} open</strong>{names.Key!}")
                : Markup.Of($"<strong>{Markup.Names(names)}</strong>{names.Key!}"));
            yield return Markup.Of($"{Markup.Join(clauses, "; ")}. Do not rely on the best value of an open parameter.");
        }

        var allFarFits = result.Regions.SelectMany(region => FarFits(result.Job, region)).ToList();
        foreach (var farFits in allFarFits.GroupBy(farFit => farFit.Far).Take(MostNamed))
        {
            var regions = farFits.Select(farFit => farFit.Region).ToHashSet(ReferenceEqualityComparer.Instance);
            var least = Words.Percent(farFits.Min(farFit => farFit.Worse), 2);
            var most = Words.Percent(farFits.Max(farFit => farFit.Worse), 2);
            yield return Markup.Of($"<strong>{Html.Value(farFits.Key)} fits almost as well</strong>{InRegions(result, regions.Contains)!}: "
                + $"its RMS error is {(least == most ? least : $"{least} to {most}")} above the best.");
        }

        if (InRegions(result, region => region.Surveys.Any(survey => !survey.Agrees)) is { } surveyed)
        {
            yield return Markup.Of($"<strong>Antibody surveys disagree with the best fit</strong>{surveyed}.");
        }

        if (InRegions(result, region => region.Warnings.Any(warning => warning.Kind == WarningKind.Mixing)) is { } unmixed)
        {
            yield return Markup.Of($"<strong>The chains have not mixed</strong>{unmixed}, so the posterior cannot be trusted yet.");
        }

        if (InRegions(result, region => region.Warnings.Any(warning => warning.Kind == WarningKind.Edge)) is { } edged)
        {
            yield return Markup.Of($"<strong>The best fit is on an edge of the grid</strong>{edged}; a better one may lie beyond it.");
        }

        var doubtful = open.SelectMany(names => names).Concat(allFarFits.Select(farFit => farFit.Far.Parameter));
        if (axes.Except(doubtful).ToList() is [_, ..] narrowed)
        {
            yield return Markup.Of(
                $"<strong>The data narrow {Markup.Names(narrowed)}</strong>{(result.Regions.Count > 1 ? " in every region" : "")}.");
        }

        if (result.Skipped.Count > 0)
        {
            yield return Markup.Of(
                $"<strong>{Words.Counted(result.Skipped.Count, "region")} could not be fitted</strong>; the reasons follow the table.");
        }
    }

    public static Markup Of(Job job, RegionResult region) => Markup.Join(Sentences(job, region), " ");

    private static IEnumerable<Markup> Sentences(Job job, RegionResult region)
    {
        var farFits = FarFits(job, region).ToList();
        var axes = region.Findings
            .Where(finding => finding.IsOpen || !farFits.Exists(farFit => farFit.Far.Parameter == finding.Allowed.Parameter))
            .ToLookup(finding => finding.IsOpen, finding => finding.Allowed.Parameter);
        var warned = region.Warnings.ToLookup(warning => warning.Kind, warning => warning.Parameter);
        yield return (axes.Contains(false), axes.Contains(true)) switch
        {
            (true, true) => Markup.Of($"The data narrow {Markup.Names(axes[false])}, but leave {Markup.Names(axes[true])} open."),
            (true, false) => Markup.Of($"The data narrow {Markup.Names(axes[false])}."),
            (false, true) => Markup.Of($"The data leave {Markup.Names(axes[true])} open."),
            _ => farFits.Count > 0 ? Markup.Empty : Markup.Text("No parameter is swept."),
        };
        foreach (var farFit in farFits)
        {
            yield return Markup.Of($"<strong>{Html.Value(farFit.Far)} fits only {Words.Percent(farFit.Worse, 2)} worse.</strong>");
        }

        if (region.Surveys.OrderBy(survey => survey.Agrees).FirstOrDefault() is { } comparison)
        {
            var found = Words.Percent(comparison.Survey.Share);
            var fitted = Words.Percent(comparison.Fitted);
            yield return comparison.Agrees
                ? Markup.Of($"A survey agrees: it found {found} infected, and the fit has {fitted}.")
                : Markup.Of($"<strong>A survey disagrees</strong>: it found {found} infected, and the fit has {fitted}.");
        }

        (WarningKind, string)[] axisWarnings =
        [
            (WarningKind.Edge, "The best fit is on an edge of"),
            (WarningKind.CoarseAxis, "The step is too coarse for"),
        ];
        foreach (var (kind, words) in axisWarnings)
        {
            if (warned[kind].OfType<string>().Distinct().ToList() is [_, ..] names)
            {
                yield return Markup.Of($"{words} {Markup.Names(names)}.");
            }
        }

        yield return warned.Contains(WarningKind.Mixing) ? Markup.Of($"<strong>The chains have not mixed.</strong>") : Markup.Empty;
        yield return warned.Contains(WarningKind.IntegrationStep) ? Markup.Text("The integration step is too long.") : Markup.Empty;
        yield return warned.Contains(WarningKind.Data)
            ? Markup.Text($"The counts have {Words.Counted(warned[WarningKind.Data].Count(), "warning")}.")
            : Markup.Empty;
    }

    /// <summary>
    /// The far end of each long axis, if its RMS error is within twice the tolerance of the best. An interval can be narrow
    /// although such a point explains the counts quite differently, so its parameter is never format to be narrowed.
    /// </summary>
    private static IEnumerable<(RegionResult Region, AxisValue Far, double Worse)> FarFits(Job job, RegionResult region) =>
        from profile in region.Profiles
        where job.Fit.Loss == LossKind.Rms && profile.Values.Count >= LongAxis
        let best = region.BestValue(profile.Parameter)
        let far = profile.Values.Index().MaxBy(value => Math.Abs(value.Item - best))
        let worse = (profile.Losses[far.Index] / region.Best.Loss) - 1
        where worse <= 2 * job.Fit.Tolerance
        select (region, new AxisValue(profile.Parameter, far.Item), worse);

    /// <summary>Such as " in France and Spain". Null if it holds nowhere, and empty if there is only one region.</summary>
    private static string? InRegions(SweepResult result, Func<RegionResult, bool> holds) =>
        result.Regions.Where(holds).Select(region => region.Region.Name).ToList() switch
        {
            [] => null,
            _ when result.Regions.Count == 1 => "",
            var names when names.Count == result.Regions.Count => " in every region",
            { Count: <= MostNamed } names => $" in {Words.List(names)}",
            var names => $" in {Words.Number(names.Count)} of {Words.Counted(result.Regions.Count, "region")}",
        };
}
