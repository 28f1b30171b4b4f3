using System.CommandLine;
using SweepCluster.Cli.Authoring;
using SweepCluster.Cli.Clusters;
using SweepCluster.Cli.Comparing;
using SweepCluster.Cli.Monitoring;
using SweepCluster.Cli.Nodes;
using SweepCluster.Cli.Running;

namespace SweepCluster.Cli;

/// <summary>Every command of the tool, in the order in which help lists them.</summary>
internal static class SweepCommand
{
    public static RootCommand Create()
    {
        var root = new RootCommand("Fit epidemic models to data, say how sure the fit is, and run scenarios, on a laptop or a cluster.");
        All().ForEach(root.Add);
        return root;
    }

    private static List<Command> All() =>
    [
        InitCommand.Create(),
        ImportCommand.Create(),
        CheckCommand.Create(),
        RunCommand.Run(PbmAdapter.BuiltIn),
        RunCommand.Simulate(PbmAdapter.BuiltIn),
        CompareCommand.Create(),
        DataCommand.Create(),
        ModelsCommand.Create(),
        NodeCommand.Create(),
        CertsCommand.Create(),
        SubmitCommand.Create(),
        .. OperatorCli.All(),
        ResultsCommand.Create(),
    ];
}
