using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;

namespace SweepCluster.Cli.Summaries;

/// <summary>A simulation's runs, with those summaries that the model gives a meaning.</summary>
internal static class RunTable
{
    private static readonly (string Heading, Func<Run, double> Value)[] Summaries =
    [
        ("Peak", run => run.Peak),
        ("Peak time", run => run.PeakTime),
        ("Final size", run => run.FinalSize),
        ("R0", run => run.R0),
    ];

    public static void Print(IReadOnlyList<Run> runs)
    {
        var shown = runs.Take(Output.IsTerminal ? 24 : 1_000).ToList();
        var columns = Array.FindAll(Summaries, summary => shown.Exists(run => !double.IsNaN(summary.Value(run))));
        var table = new TextTable(["Scenario", .. columns.Select(column => column.Heading)])
        {
            Numeric = [.. Enumerable.Range(1, columns.Length)],
        };
        shown.ForEach(run => table.Add([run.Name, .. columns.Select(column => Numbers.Rounded(column.Value(run), 4))]));
        table.Print();
        if (runs.Count > shown.Count)
        {
            Output.Note($"These are the first {shown.Count:N0} of {runs.Count:N0} runs. summaries.csv has them all.");
        }
    }
}
