using SweepCluster.Cli;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Nodes;
using SweepCluster.Cli.Running;
using SweepCluster.Cli.Terminal;

AddressSpace.EconomiseIfLimited();
WarmUp.BeginFor(args);
Output.WriteUtf8WhenRedirected();
return await CommandRunner.RunAsync(SweepCommand.Create(), args);
