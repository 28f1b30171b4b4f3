using SweepCluster.Cli;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Nodes;
using SweepCluster.Cli.Terminal;

AddressSpace.EconomiseIfLimited();
Output.WriteUtf8WhenRedirected();
return await CommandRunner.RunAsync(SweepCommand.Create(), args);
