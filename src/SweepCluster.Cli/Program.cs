using SweepCluster.Cli;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Platforms;
using SweepCluster.Cli.Terminal;

if (LowRuntime.WouldCrash)
{
    return LowRuntime.RunInSafeProcess(args);
}

AddressSpace.EconomiseIfLimited();
LowRuntime.EndWithParent();
Output.WriteUtf8();
AppDomain.CurrentDomain.UnhandledException += CommandRunner.ExitIfOutOfMemory;
return await CommandRunner.RunAsync(SweepCommand.Create(), args);
