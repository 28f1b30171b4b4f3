using System.CommandLine;
using SweepCluster.Cli.Authoring;
using SweepCluster.Cli.Clusters;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Nodes;
using SweepCluster.Cli.Running;

var sweep = new RootCommand("Try every point of a parameter grid for an epidemic model, on a laptop or a cluster.")
{
    // Fitting
    RunCommand.Run(),
    RunCommand.Simulate(),

    // Specs and models
    InitCommand.Create(),
    CheckCommand.Create(),
    ModelsCommand.Create(),

    // Data

    // A cluster
    NodeCommand.Create(),
    CertsCommand.Create(),
    SubmitCommand.Create(),
    OperatorCli.All(),
    ResultsCommand.Create(),
};

return await CommandRunner.RunAsync(sweep, args);
