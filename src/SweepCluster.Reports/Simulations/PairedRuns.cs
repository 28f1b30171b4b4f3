using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Simulations;

/// <summary>How a simulation's scenarios differ from those that they are set against, for the page and the terminal.</summary>
internal static class PairedRuns
{
    public const string BandName = "95\u00A0% of the pairs";

    /// <summary>The files have them all.</summary>
    private const int MostShown = 12;

    public static Markup Part(SweepResult result)
    {
        if (result.Differences.Count == 0)
        {
            return Markup.Empty;
        }

        return Html.Titled(
            "Differences",
            Html.List("headlines", new DifferenceWords(result).Headlines()),
            Html.Table("numbers", Headings(result), Rows(result).Select(row => Array.ConvertAll(row, Markup.Text))),
            Html.Note(Markup.Text(Note(result))));
    }

    public static string[] Headings(SweepResult result) =>
        ["Scenario", "Against", "Summary", .. AreEnsembles(result) ? ["Mean", "Median", BandName] : new[] { "Difference" }];

    /// <summary>The names stand on the first row of each difference.</summary>
    public static IEnumerable<string[]> Rows(SweepResult result)
    {
        var summaries = RunSummary.Shown(result.Job.Model, result.Simulation!);
        foreach (var difference in result.Differences.Take(MostShown))
        {
            foreach (var (place, summary) in summaries.Where(one => double.IsFinite(difference.Summaries[one.Column])).Index())
            {
                string[] names = place == 0 ? [difference.Scenario, difference.Against] : ["", ""];
                yield return [.. names, summary.IsShare ? $"{summary.Title} (% points)" : summary.Title, .. Cells(difference, summary)];
            }
        }
    }

    public static string Note(SweepResult result)
    {
        var pairing = (result.Job.IsRandom, result.Job.Simulation!.Table is not null) switch
        {
            (true, true) => " The runs of a pair have the same row of the table and the same random numbers.",
            (true, false) => " The runs of a pair have the same random numbers.",
            (false, true) => " The runs of a pair have the same row of the table.",
            (false, false) => "",
        };
        var median = AreEnsembles(result) ? " A sentence gives the median of the pairs, and the range of the middle 95\u00A0%." : "";
        var (all, withCurves) = (result.Differences.Count, result.Differences.Count(difference => difference.Outputs.Count > 0));
        var curves = withCurves < all ? $", for {Words.Number(withCurves)} of the {Words.Counted(all, "point")}" : "";
        var shown = all > MostShown ? $" The first {MostShown} points are shown." : "";
        return $"{DifferencesPart.Sign}{pairing}{median}{shown} summary-differences.csv has every summary, and differences.csv each "
            + $"state and output over time{curves}.";
    }

    private static bool AreEnsembles(SweepResult result) => result.Differences[0].Spreads.Count > 0;

    private static string[] Cells(ScenarioDifference difference, RunSummary summary)
    {
        string Size(double value, int digits) => Words.Rounded(Math.Abs(summary.IsShare ? 100 * value : value), digits);
        string Signed(double value) => Words.Sign(value) + Size(value, 4);

        var value = Signed(difference.Summaries[summary.Column]);
        if (difference.Spreads.ElementAtOrDefault(summary.Column) is not { } spread)
        {
            return [value];
        }

        var mean = summary.MeanErrorOf(spread) is > 0 and var error ? $"{Signed(spread.Mean)} ± {Size(error, 2)}" : Signed(spread.Mean);
        return summary.IsChance ? [mean, "", ""] : [mean, value, $"{Signed(spread.Quantiles[0])} to {Signed(spread.Quantiles[^1])}"];
    }
}
