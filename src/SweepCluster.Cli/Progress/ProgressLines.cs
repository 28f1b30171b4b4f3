using System.Diagnostics;
using SweepCluster.Cli.Terminal;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cli.Progress;

/// <summary>Progress for a log: a line for the first tiles, for each phase and each tenth, and at least one a minute.</summary>
internal sealed class ProgressLines : IProgressView
{
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(1);

    private readonly Stopwatch silence = Stopwatch.StartNew();
    private (string Stage, int Tenths) shown;

    public void Show(SweepStatus status)
    {
        var milestone = (ProgressText.Stage(status), (int)(status.ShareDone * 10));
        var hasNews = milestone != shown && (status.TilesComputed > 0 || status.State == SweepState.Paused);
        if (hasNews || silence.Elapsed >= LongestSilence)
        {
            string[] parts = [Numbers.Percent(status.ShareDone), $"{status.TilesDone:N0} of {status.Tiles:N0} tiles"];
            Output.Note($"{ProgressText.Stage(status)}: {string.Join("; ", parts.Concat(ProgressText.Details(status)))}");
            shown = milestone;
            silence.Restart();
        }
    }

    public void Clear()
    {
    }
}
