using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Cli.Summaries;

/// <summary>A simulation's points, with those summaries that the model gives a meaning.</summary>
internal static class RunTable
{
    public static void Print(SweepResult result)
    {
        var (model, simulation) = (result.Job.Model, result.Simulation!.AsShown());
        var summaries = RunSummary.Shown(model, simulation);
        if (!simulation.HasEnsembles())
        {
            PrintPoints(simulation.Runs, summaries, "runs. summaries.csv has them all.");
        }
        else if (simulation.Ensembles.Count <= SpreadTable.MostPoints)
        {
            PrintSpreads(simulation, summaries);
        }
        else
        {
            PrintPoints(simulation.Means().Runs, summaries, "points.");
            Output.Note("These are the means of each point's runs. distributions.csv has their spreads.");
        }

        if (simulation.IsRandom())
        {
            Output.Note(SpreadTable.DyingOut(model, simulation));
        }
    }

    private static void PrintSpreads(SimulationResult simulation, List<RunSummary> summaries)
    {
        static string Plain(string text) => text.Replace('\u00A0', ' ').Replace('−', '-');

        var rows = SpreadTable.Rows(simulation, summaries).ToList();
        if (rows.Count == 0)
        {
            Output.Note(SpreadTable.NoSummaries);
            return;
        }

        string[] headings = [.. SpreadTable.Headings.Select(Plain)];
        var table = new TextTable(headings) { Numeric = [.. Enumerable.Range(2, headings.Length - 2)] };
        foreach (var row in rows)
        {
            table.Add([.. row.Select(Plain)]);
        }

        table.Print();
        Output.Note(SpreadTable.Note(simulation));
    }

    /// <param name="rest">Follows their number, where not all are shown.</param>
    private static void PrintPoints(IReadOnlyList<Run> points, List<RunSummary> summaries, string rest)
    {
        static string Heading(RunSummary summary) => summary.Kind switch
        {
            SummaryKind.PeakTime => "Peak time",
            SummaryKind.DiedOutAt => "Died out at",
            _ => summary.Title,
        };

        var shown = points.Take(Output.IsTerminal ? 24 : 1_000).ToList();
        var columns = summaries.FindAll(summary => shown.Exists(run => !double.IsNaN(summary.Value(run))));
        var table = new TextTable(["Scenario", .. columns.Select(Heading)]) { Numeric = [.. Enumerable.Range(1, columns.Count)] };
        shown.ForEach(run => table.Add([run.Title(), .. columns.Select(column => Numbers.Rounded(column.Value(run), 4))]));
        table.Print();
        if (points.Count > shown.Count)
        {
            Output.Note($"These are the first {shown.Count:N0} of {points.Count:N0} {rest}");
        }
    }
}
