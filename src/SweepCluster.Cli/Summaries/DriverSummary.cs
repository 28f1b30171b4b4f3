using SweepCluster.Cli.Terminal;
using SweepCluster.Reports.Methods.Sensitivity;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cli.Summaries;

/// <summary>The ranking of a sensitivity analysis, over all its scenarios.</summary>
internal static class DriverSummary
{
    private const int MostRows = 20;

    public static void Print(Drivers drivers)
    {
        var ranking = new RankingTable(drivers.Overall, drivers.Job.Model, drivers.Options.Level);
        var rows = ranking.Rows().ToList();
        if (rows.Count == 0)
        {
            return;
        }

        var table = new TextTable(RankingTable.Headings) { Numeric = [3, 4, 5] };
        foreach (var row in rows.Take(MostRows))
        {
            table.Add(Array.ConvertAll(row, Markup.Plain));
        }

        table.Print();
        var some = rows.Count > MostRows ? $"These are the first {MostRows} of {rows.Count:N0} parameters. " : "";
        Output.Note($"{some}{ranking.Key} sensitivity.csv has every quantity, with intervals.");
    }
}
