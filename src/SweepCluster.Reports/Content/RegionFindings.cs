namespace SweepCluster.Reports.Content;

/// <summary>What a result says of one region, in short sentences for its row of the summary.</summary>
internal static class RegionFindings
{
    private const int MostNamed = 6;

    public static Markup Of(Report report, RegionResult region)
    {
        var doubts = report.Doubts.Where(doubt => region.Warns(doubt.Kind)).Select(doubt => Markup.Of($"<strong>{doubt.Claim}.</strong>"));
        var integration = Markup.Text(region.Warns(WarningKind.IntegrationStep) ? "The integration is in doubt." : "");
        var isFitted = region.FittedNames(report.Job).Count > 0;
        var parameters = isFitted ? Parameters(report, region) : Markup.Text("No parameter is fitted.");

        // That the data narrow a prior is the rule, which the headlines state once.
        parameters = isFitted && OwnAreAllNarrowed(report, region) ? Markup.Empty : parameters;
        Markup[] curves = [Latest(report, region), .. new DifferenceWords(report.Result).OfOneAmongSeveral(region)];
        return Markup.Join([parameters, .. curves, Survey(region), .. doubts, integration, Data(report.Job, region)], " ");
    }

    private static bool OwnAreAllNarrowed(Report report, RegionResult region) => report.Job.IsBayesian && region.Findings
        .All(finding => finding.Update == PriorUpdate.Narrowed || report.Result.SharedNames().Contains(finding.Allowed.Parameter));

    private static Markup Parameters(Report report, RegionResult region)
    {
        // The summary speaks of these once for all regions.
        var shared = report.Result.SharedNames();
        var clauses = region.Findings
            .Where(finding => !shared.Contains(finding.Allowed.Parameter))
            .GroupBy(ReportedParameter.VerdictOf, finding => finding.Allowed.Parameter)
            .OrderByDescending(names => names.Key)
            .Select(names => ParameterHeadlines.Predicate(names.Key, report.Knots.Names([.. names], MostNamed)))
            .ToList();
        return clauses.Count == 0 ? Markup.Empty : Markup.Of($"The data {Markup.Join(clauses, "; they ")}.");
    }

    /// <summary>With one region, the headlines say it.</summary>
    private static Markup Latest(Report report, RegionResult region) =>
        report.Regions.Count > 1 && LatestRt.Of(report, region) is { } latest ? Markup.Of($"{latest.Claim}{latest.Rest}") : Markup.Empty;

    private static Markup Survey(RegionResult region)
    {
        if (region.Surveys.OrderBy(survey => survey.Agrees).FirstOrDefault() is not { } comparison)
        {
            return Markup.Empty;
        }

        var verdict = comparison.Agrees ? Markup.Text("A survey agrees") : Markup.Of($"<strong>A survey disagrees</strong>");
        return Markup.Of(
            $"{verdict}: it found {Words.Percent(comparison.Survey.Share)} infected, and the fit has {Words.Percent(comparison.Fitted)}.");
    }

    private static Markup Data(Job job, RegionResult region) =>
        region.WarningsToShow(job).Count(warning => warning.Kind == WarningKind.Data) is > 0 and var count
            ? Markup.Text($"The data have {Words.Counted(count, "warning")}.")
            : Markup.Empty;
}
