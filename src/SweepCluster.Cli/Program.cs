using SweepCluster.Cli;
using SweepCluster.Cli.Commands;

return await CommandRunner.RunAsync(SweepCommand.Create(), args);
