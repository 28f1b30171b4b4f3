using SweepCluster.Cluster.Storage;
using SweepCluster.Reports;

namespace SweepCluster.Cli.Running;

/// <summary>
/// A small run is nearly all loading and compiling, one stage after another. This has the other cores go through the later stages
/// from the first moment, on made-up input and with no file.
/// </summary>
internal static class WarmUp
{
    public static void BeginFor(string[] arguments)
    {
        if (Environment.ProcessorCount == 1 || arguments is not [("run" or "simulate") and var command, ..])
        {
            return;
        }

        QueryWarmUp.Begin();
        if (command == "run")
        {
            _ = Task.Run(ResultFiles.WarmUp);
        }
    }
}
