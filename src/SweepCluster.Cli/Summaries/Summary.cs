using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Reports;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cli.Summaries;

/// <summary>A finished sweep in a screenful: numbers on standard output, then warnings and findings on standard error.</summary>
internal static class Summary
{
    public static void Print(SweepResult result)
    {
        if (result.Simulation is not null)
        {
            RunTable.Print(result);
        }
        else if (Output.IsTerminal)
        {
            new FitTable(result.ToReport()).Draw(Output.Screen);
        }
        else
        {
            FitLines.Print(result.ToReport());
        }

        if (result.Job.Posterior is { } posterior && !result.Job.IsBayesian)
        {
            PosteriorTable.Print(result.Regions, posterior.Level);
        }

        foreach (var warning in WarningDigest.Of(result))
        {
            Output.Warning(warning);
        }

        if (Findings(result) is [_, ..] findings)
        {
            Output.Note("What was found:");
            findings.ForEach(finding => Output.Note($"- {finding}"));
        }
    }

    /// <summary>The report's headlines, and the figures by which to judge the optimiser or the chains, and to compare models.</summary>
    public static List<string> Findings(SweepResult result)
    {
        if (result.Regions.Count == 0)
        {
            return [];
        }

        var headlines = new Headlines(result.ToReport());
        string?[] sentences = [headlines.Starts(), headlines.Chains(), result.Likelihood(), result.LeaveOneOutScore()];
        Markup[] lines = [.. headlines.Findings(), .. headlines.Doubts(), .. sentences.OfType<string>().Select(Markup.Text)];
        return [.. lines.Select(line => line.PlainText)];
    }
}
