using System.CommandLine;
using SweepCluster.Cli.Commands;

var sweep = new RootCommand("Try every point of a parameter grid for an epidemic model, on a laptop or a cluster.")
{
    // Fitting

    // Specs and models

    // Data

    // A cluster
};

return await CommandRunner.RunAsync(sweep, args);
