using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;

namespace SweepCluster.Cli.Summaries;

/// <summary>A finished sweep in a screenful: results on standard output, then warnings on standard error.</summary>
internal static class Summary
{
    public static void Print(SweepResult result)
    {
        if (result.Simulation is { } simulation)
        {
            RunTable.Print(simulation.Runs);
        }
        else if (Output.IsTerminal)
        {
            new FitTable(result).Draw(Output.Screen);
        }
        else
        {
            FitLines.Print(result);
        }

        if (result.Job.Posterior is { } posterior)
        {
            PosteriorTable.Print(result.Regions, posterior.Level);
        }

        foreach (var warning in WarningDigest.Of(result))
        {
            Output.Warning(warning);
        }
    }
}
