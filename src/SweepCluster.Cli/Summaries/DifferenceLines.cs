using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Simulations;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cli.Summaries;

/// <summary>The differences between scenarios beyond those in the headlines.</summary>
internal static class DifferenceLines
{
    private const int MostRegions = 12;

    /// <summary>A sentence for each of a few regions. The headlines have only their sum.</summary>
    public static IEnumerable<Markup> OfRegions(SweepResult result) =>
        from region in result.Regions.Count <= MostRegions ? result.Regions : []
        from sentence in new DifferenceWords(result).OfOneAmongSeveral(region)
        select Markup.Of($"{region.Region.Name}: {sentence}");

    public static void PrintSimulated(SweepResult result)
    {
        if (result.Differences.Count == 0)
        {
            return;
        }

        var headings = Array.ConvertAll(PairedRuns.Headings(result), Markup.Plain);
        var table = new TextTable(headings) { Numeric = [.. Enumerable.Range(3, headings.Length - 3)] };
        var rows = PairedRuns.Rows(result).ToList();
        if (rows.Count > 0)
        {
            rows.ForEach(row => table.Add(Array.ConvertAll(row, Markup.Plain)));
            Output.Line();
            table.Print();
        }

        Output.Note(Markup.Plain(PairedRuns.Note(result)));
    }
}
