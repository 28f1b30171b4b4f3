using SweepCluster.Cli.Terminal;
using SweepCluster.Reports.Methods.Forecasting;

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
            Output.Note(Plain(forecasts.LatestKey()) + others);
        }

        if (forecasts.Assessment is not null)
        {
            var (headings, rows) = forecasts.HorizonTable(MostHorizons);
            Print(headings, rows, cell => cell.Value);
        }
    }

    private static void Print(IReadOnlyList<string> headings, IEnumerable<Cell[]> rows, Func<Cell, string> textOf)
    {
        var table = new TextTable([.. headings.Select(Plain)]) { Numeric = [.. Enumerable.Range(1, headings.Count - 1)] };
        foreach (var row in rows)
        {
            table.Add([.. row.Select(textOf).Select(Plain)]);
        }

        table.Print();
    }

    private static string Plain(string words) => Reports.Text.Markup.Text(words).PlainText;
}
