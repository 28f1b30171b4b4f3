using SweepCluster.Cli.Terminal;
using SweepCluster.Reports.Methods.Forecasting;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cli.Summaries;

/// <summary>The latest forecast of the first few regions, and the scores by horizon.</summary>
internal static class ForecastSummary
{
    private const int MostRows = 5;
    private const int MostHorizons = 4;

    public static void Print(Forecasts forecasts)
    {
        if (forecasts.Origins.Count > 0)
        {
            var (headings, rows) = forecasts.LatestTable(MostHorizons);
            Print(headings, rows.Take(MostRows), cell => cell.Note is "" ? cell.Value : $"{cell.Value} ({cell.Note})");
            var others = rows.Count > MostRows ? $" These are {MostRows} of {rows.Count:N0}; forecasts.csv has them all." : "";
            Output.Note(Markup.Plain(forecasts.LatestKey()) + others);
        }

        if (forecasts.Assessment is not null)
        {
            var (headings, rows) = forecasts.HorizonTable(MostHorizons);
            Print(headings, rows, cell => cell.Value);
        }
    }

    /// <summary>The latest reason for a missing forecast, and the latest warning. The findings count them all.</summary>
    public static IEnumerable<string> Warnings(Forecasts forecasts)
    {
        static string Others(int count) => count > 1 ? $" The report and result.json have {count - 1:N0} more." : "";

        var result = forecasts.Result;
        if (result.Skipped is [.., var skipped])
        {
            var region = skipped.Region is { } name ? $" of {name}" : "";
            yield return $"There is no forecast{region} from {skipped.Origin}: {skipped.Reason}{Others(result.Skipped.Count)}";
        }

        if (result.Warnings is [.., var warning])
        {
            yield return $"The forecast of {warning.Region} from {warning.Origin}: {warning.Message}{Others(result.Warnings.Count)}";
        }
    }

    private static void Print(IReadOnlyList<string> headings, IEnumerable<Cell[]> rows, Func<Cell, string> textOf)
    {
        var table = new TextTable([.. headings.Select(Markup.Plain)]) { Numeric = [.. Enumerable.Range(1, headings.Count - 1)] };
        foreach (var row in rows)
        {
            table.Add([.. row.Select(textOf).Select(Markup.Plain)]);
        }

        table.Print();
    }
}
