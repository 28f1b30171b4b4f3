using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cli.Progress;

/// <summary>Follows a sweep to its end, showing its progress.</summary>
internal sealed class Watcher(ISweepService service, SweepStatus first)
{
    private static readonly TimeSpan RedrawInterval = TimeSpan.FromMilliseconds(100);

    public SweepStatus Latest { get; private set; } = first;

    /// <exception cref="CommandException">The sweep failed or was cancelled.</exception>
    public async Task<SweepStatus> UntilFinishedAsync(CancellationToken cancellation)
    {
        IProgressView view = Output.ErrorIsTerminal ? new ProgressBar(Output.ErrorScreen) : new ProgressLines();
        try
        {
            string? notice = null;
            while (!Latest.HasEnded)
            {
                if (Latest.Notice is { } news && news != notice)
                {
                    view.Clear();
                    Output.Warning(news);
                }

                notice = Latest.Notice;
                view.Show(Latest);
                Latest = await service.WaitAsync(Latest.Id, RedrawInterval, cancellation);
            }
        }
        finally
        {
            view.Clear();
        }

        return Latest.State switch
        {
            SweepState.Failed => throw CommandException.Failed(Latest.Failure ?? "The sweep failed."),
            SweepState.Cancelled =>
                throw CommandException.Failed("The sweep was cancelled. To go on from its finished tiles, run it again."),
            _ => Latest,
        };
    }
}
