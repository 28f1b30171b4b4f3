namespace SweepCluster.Cluster.Coordinating;

/// <summary>
/// Estimates how long a sweep will still take. A phase's weight is only a guess, so the present phase is judged by its own measured
/// rate, and a figure that has already proved wrong is not given again. Shares are of the whole sweep, and times are in seconds.
/// </summary>
/// <param name="started">When computing began or was taken up again.</param>
/// <param name="shareAtStart">What was done by then.</param>
internal sealed class TimeLeft(double started, double shareAtStart)
{
    /// <summary>A phase's first leases are single tiles, and say little of its rate.</summary>
    private const double LeastMeasured = 0.5;

    /// <summary>A phase of next to no weight is all overhead, and says nothing of those after it.</summary>
    private const double LeastWeight = 0.01;

    // The rate is measured over one to two windows. A window is a quarter of the phase so far, within these limits.
    private const double ShortestWindow = 2.5;
    private const double LongestWindow = 60;

    private readonly List<Promise> promises = [];
    private readonly Mark start = new(started, shareAtStart);
    private Mark older = new(started, shareAtStart);
    private Mark newer = new(started, shareAtStart);
    private double phaseStarted = started;
    private double share = shareAtStart;
    private double phaseEnd = double.NaN;

    /// <param name="shareDone">All that is done now.</param>
    /// <param name="shareAtPhaseEnd">What will be done when the present phase, and its neighbours of the same name, have ended.</param>
    public void Note(double shareDone, double shareAtPhaseEnd, double now)
    {
        share = shareDone;
        if (shareAtPhaseEnd > phaseEnd)
        {
            phaseStarted = now;
            older = new(now, share);
            newer = older;
            promises.Clear();
        }

        phaseEnd = shareAtPhaseEnd;
        if (now - newer.Time > Math.Clamp((now - phaseStarted) / 4, ShortestWindow, LongestWindow))
        {
            older = newer;
            newer = new(now, share);
        }

        promises.RemoveAll(promise => now > promise.Forgotten);
        if (InPhase(now) is { } seconds && (promises.Count == 0 || now - promises[^1].Time > Math.Max(1, seconds / 8)))
        {
            promises.Add(new(now, seconds));
        }
    }

    /// <summary>Null while there is no figure to be trusted.</summary>
    public double? Seconds(double now)
    {
        if (InPhase(now) is not { } seconds || promises.Exists(promise => now > promise.Broken && seconds < 2 * promise.Seconds))
        {
            return null;
        }

        // Later phases go by their weights, at the mean rate of all that has run.
        var later = Math.Max(0, 1 - phaseEnd);
        return phaseEnd - start.Share < LeastWeight * later ? null : seconds + (later * (now - start.Time) / (share - start.Share));
    }

    private double? InPhase(double now) => share > older.Share && now - older.Time >= LeastMeasured
        ? Math.Max(0, phaseEnd - share) * (now - older.Time) / (share - older.Share)
        : null;

    private readonly record struct Mark(double Time, double Share);

    /// <summary>How long the phase seemed to have left at some time.</summary>
    private readonly record struct Promise(double Time, double Seconds)
    {
        public double Broken => Time + (2 * Seconds) + 2;

        public double Forgotten => Time + (4 * Seconds) + 4;
    }
}
