using SweepCluster.Cli.Terminal;
using SweepCluster.Inputs.Results;

namespace SweepCluster.Cli.Comparing;

/// <summary>Fits in the order of Akaike's criterion.</summary>
internal static class AicRanking
{
    // The rules of thumb of Burnham and Anderson (2004).
    private const double AsGood = 2;
    private const double ClearlyWorse = 10;

    public static void Print(IEnumerable<FinishedFit> fits)
    {
        Row[] rows = [.. fits.Select(fit => new Row(fit, fit.Aic!.Value, 2 * fit.TotalLossError ?? 0)).OrderBy(row => row.Aic)];
        var best = rows[0];
        double Support(Row row) => Math.Exp((best.Aic - row.Aic) / 2);

        var table = new TextTable("Fit", "Model", "Parameters", "Loss", "AIC", "Difference", "Weight") { Numeric = [2, 3, 4, 5, 6] };
        foreach (var row in rows)
        {
            table.Add(
                row.Fit.Folder,
                row.Fit.Model,
                $"{(row.Aic / 2) - row.Fit.TotalLoss:F0}",
                $"{row.Fit.TotalLoss:F2}",
                row.Error > 0 ? $"{row.Aic:F2} ± {row.Error:F2}" : $"{row.Aic:F2}",
                $"{row.Aic - best.Aic:F2}",
                $"{Support(row) / rows.Sum(Support):F3}");
        }

        table.Print();
        Output.Note($"{best.Fit.Folder} has the lowest AIC. {Verdict(best, rows[1])}");
    }

    private static string Verdict(Row best, Row next)
    {
        var difference = next.Aic - best.Aic;
        if (difference > AsGood && difference < 2 * double.Hypot(best.Error, next.Error))
        {
            return $"Its lead over {next.Fit.Folder} is within the Monte Carlo error, so fit with more particles.";
        }

        return difference switch
        {
            <= AsGood => $"{next.Fit.Folder} is about as good.",
            < ClearlyWorse => $"{next.Fit.Folder} has less support, but is not ruled out.",
            _ => "It is clearly the best of these.",
        };
    }

    /// <param name="Error">The Monte Carlo error of its AIC.</param>
    private sealed record Row(FinishedFit Fit, double Aic, double Error);
}
