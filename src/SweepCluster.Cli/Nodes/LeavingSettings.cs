using System.CommandLine;
using System.Diagnostics;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Settings;
using SweepCluster.Cluster.Hosting;

namespace SweepCluster.Cli.Nodes;

/// <summary>The options with which a node leaves by itself, as a batch scheduler wants.</summary>
internal sealed class LeavingSettings
{
    private readonly Setting idleExit = new(
        "--idle-exit", "TIME", "Leave and exit once this worker has had nothing to compute for so long, such as 90s, 10m or 2h.");

    private readonly Setting timeLimit = new("--time-limit", "TIME", "Hand back all work, leave and exit after so long.");

    public IEnumerable<Option> Options => [idleExit.Option, timeLimit.Option];

    public LeavingRule Read(ParseResult parsed, NodeRoles roles)
    {
        var idle = idleExit.Read(parsed);
        if (idle is not null && roles != NodeRoles.Worker)
        {
            throw CommandException.BadInput($"{idle.Source} goes with --role worker. An idle coordinator still has results to serve.");
        }

        return new(idle?.Duration(), timeLimit.Read(parsed)?.Duration());
    }
}

internal sealed record LeavingRule(TimeSpan? IdleTime, TimeSpan? TimeLimit)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly Stopwatch running = Stopwatch.StartNew();

    /// <summary>Completes with the reason when the node should leave. With neither option, it only ends by being cancelled.</summary>
    public async Task<string> UntilDueAsync(SweepNode node, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(IdleTime is null && TimeLimit is null ? Timeout.InfiniteTimeSpan : Interval, cancellation);
            if (running.Elapsed >= TimeLimit)
            {
                return "The time limit has come";
            }

            if (node.IdleTime >= IdleTime)
            {
                return $"There has been nothing to compute for {IdleTime.Value.TotalSeconds:0} s";
            }
        }
    }
}
