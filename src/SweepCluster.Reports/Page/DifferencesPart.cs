using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Page;

/// <summary>A table of how scenarios end differently from those that they are set against, and what its numbers mean.</summary>
internal static class DifferencesPart
{
    public const string Sign = "A difference is the scenario less the one that it is set against, so below 0 the scenario has less.";

    /// <summary>Of one difference. The files have them all.</summary>
    private const int MostOutputs = 24;

    public static Markup Of(Report report, RegionResult region, FigureSet figures)
    {
        if (region.Differences.Count == 0)
        {
            return Markup.Empty;
        }

        var table = Table(report.Result, region.Differences, region.Region, $"{report.BandLevel(region)} interval");
        return Html.About(DifferenceFigures.Topic, figures, table, Html.Note(Markup.Of($"{Sign} {Meaning(report, region)}")));
    }

    /// <param name="region">Null in a simulation.</param>
    public static Markup Table(SweepResult result, IEnumerable<ScenarioDifference> differences, Region? region, string intervalName)
    {
        var words = new DifferenceWords(result);
        var hasBands = differences.Any(difference => difference.Outputs is [{ Values.Low: not null }, ..]);
        Markup[] Row(ScenarioDifference difference, OutputDifference output, bool isFirst)
        {
            var outcome = FinalDifference.Of(result.Job.Model, output);
            var interval = outcome.Band is { } band ? $"{outcome.Signed(band.Low)} to {outcome.Signed(band.High)}" : Words.Missing;
            var total = output.Totals is null ? "" : "total ";
            return
            [
                isFirst ? Markup.Of($"{difference.Scenario}<small>against {words.NameOf(difference.Against)}</small>") : Markup.Empty,
                Markup.Of($"{Markup.Code(outcome.Output)}<small>{total}{words.When(output, region)}</small>"),
                Markup.Text(outcome.BaselineText()),
                Markup.Text(outcome.Signed(outcome.Value)),
                Markup.Text(interval),
            ];
        }

        string[] headings = ["Scenario", "Output", "In the other", "Difference", intervalName];
        var rows = differences.SelectMany(one => one.Outputs.Take(MostOutputs).Select((output, i) => Row(one, output, isFirst: i == 0)));
        return Html.Table("numbers", hasBands ? headings : headings[..^1], rows);
    }

    private static string Meaning(Report report, RegionResult region)
    {
        const string Caveat = "It holds only if the model does, and if nothing else would have changed.";
        if (report.Job.IsRandom)
        {
            return "Each path is run under both with the same parameters and the same random numbers. So it asks what this very epidemic "
                + "would have done with the same luck. No data can show how much of its luck would have carried over, and the interval "
                + $"takes it that most would. {Caveat}";
        }

        return region switch
        {
            { Posterior: not null } => $"Each sample is run under both, and the interval is that of their differences. {Caveat}",
            { Differences: [{ Outputs: [{ Values.Low: null }, ..] }, ..] } => Caveat,
            _ => $"Each fit that the data allow is run under both, and the interval spans their differences. {Caveat}",
        };
    }
}
