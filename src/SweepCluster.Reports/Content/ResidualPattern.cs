using SweepCluster.Engine.Losses;

namespace SweepCluster.Reports.Content;

/// <summary>A way in which residuals can differ from the independent errors that a loss assumes.</summary>
/// <param name="Noun">For a list of what the residuals show.</param>
/// <param name="Shows">Whether a summary of so many residuals has the pattern, beyond what chance would give.</param>
/// <param name="Detail">The pattern with its size, as a clause about the residuals.</param>
internal sealed record ResidualPattern(string Noun, Func<ResidualSummary, int, bool> Shows, Func<ResidualSummary, SeriesFit, string> Detail)
{
    public static IReadOnlyList<ResidualPattern> All { get; } =
    [
        // The variance of n normal errors has a relative deviation of √(2 / n), and their correlation one of 1 / √n.
        new(
            "overdispersion",
            (summary, count) => summary.Overdispersion > Math.Max(1.5, 1 + (3 * Math.Sqrt(2.0 / count))),
            (summary, series) =>
                $"have {Words.Rounded(summary.Overdispersion, 2)} times the variance that {Loss.Of(series.Kind).Description} expects"),
        new(
            "correlation",
            (summary, count) => Math.Abs(summary.Correlation) > 2.5 / Math.Sqrt(count),
            (summary, _) => $"are correlated from one to the next ({Words.Fixed(summary.Correlation, 2)})"),
        new("a weekly rhythm", (summary, _) => summary.HasWeeklyRhythm, (_, _) => "have a weekly rhythm"),
    ];

    public bool IsIn(SeriesFit series) => series.Residuals is { } summary && Shows(summary, series.Values.Count);

    /// <summary>What the residuals of a series show, in whole sentences.</summary>
    public static string Describe(SeriesFit series)
    {
        if (series.Residuals is not { } summary)
        {
            return "There are too few observations to judge the residuals.";
        }

        var clauses = All.Where(pattern => pattern.IsIn(series)).Select(pattern => pattern.Detail(summary, series)).ToList();
        var shown = clauses.Count > 0 ? Words.List(clauses) : "show no clear pattern";
        var subject = summary.AreRunningTotals ? "residuals of the new counts" : "residuals";
        var (opening, bars) = series.Values.All(value => value.IsJudged)
            ? ("The", "bars")
            : ("Grey bars hardly bear on the fit, and are not judged. The other", "of the coloured bars");
        var run = LongestRun(series);
        var how = summary.AreRunningTotals ? "looks at the new counts" : "refits with each residual weighed by its error";
        var drawn = run > 1 ? $" Up to {Words.Number(run)} {bars} in a row lie on one side." : "";
        var tested = summary.LongestRun > 1 && summary.LongestRun != run
            ? $" The test for misfit {how}, and finds {Words.Number(summary.LongestRun)} in a row."
            : "";
        return $"{opening} {subject} {shown}.{drawn}{tested}";
    }

    /// <summary>Of the judged residuals as they are drawn, which are not quite those that the engine tests.</summary>
    private static int LongestRun(SeriesFit series)
    {
        var (longest, run, previous) = (0, 0, 0.0);
        foreach (var value in series.Values.Where(value => value.IsJudged))
        {
            run = value.Residual * previous > 0 ? run + 1 : 1;
            longest = Math.Max(longest, run);
            previous = value.Residual;
        }

        return longest;
    }
}
