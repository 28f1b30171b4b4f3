using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Scoring;

/// <summary>
/// The forecast hubs' baseline: a random walk from the last known count, whose steps are the series' own past changes with either sign.
/// It is symmetric, so its median is that count. A series that has never been below 0 is cut there.
/// </summary>
/// <remarks>Of a running total it is the new counts that stay flat, and they are added to the last total.</remarks>
internal sealed class FlatBaseline
{
    /// <summary>With their mirror images, so many walks give a score to about 1 %, and a mean of many scores far better.</summary>
    private const int Walks = 2_000;

    private readonly double lastCount;
    private readonly double lastTime;
    private readonly double step;
    private readonly double floor;

    /// <summary>Null unless the series is a running total.</summary>
    private readonly double? lastTotal;

    /// <summary>Evenly spaced quantiles of the change in one step. Each walk takes one of them at each step.</summary>
    private readonly double[] moves;

    /// <summary>How far each walk has got from the last count.</summary>
    private readonly double[] distances = new double[Walks];

    /// <summary>The sum of each walk's distances so far, by which its running total is off.</summary>
    private readonly double[] distanceSums = new double[Walks];

    private RandomStream random;
    private int stepsTaken;

    /// <param name="known">The counts that were known at the origin, in order of time. At least one.</param>
    /// <param name="step">The time from one of the series' reports to the next.</param>
    public FlatBaseline(IReadOnlyList<(double Time, double Count)> known, double step, bool isRunningTotal = false)
    {
        this.step = step;
        if (isRunningTotal)
        {
            lastTotal = known[^1].Count;
            var counts = known.Zip(known.Skip(1), (from, to) => (to.Time, (to.Count - from.Count) / StepsBetween(from.Time, to.Time)));
            known = [.. counts.DefaultIfEmpty((known[^1].Time, 0))];
        }

        (lastTime, lastCount) = known[^1];
        floor = known.Any(one => one.Count < 0) ? double.NegativeInfinity : 0;
        random = new((ulong)known.Count);

        // A change over a gap of several steps is scaled to one, as a random walk's would be.
        var changes = known.Zip(known.Skip(1), (from, to) => (to.Count - from.Count) / Math.Sqrt(StepsBetween(from.Time, to.Time)));
        double[] symmetric = [.. changes.DefaultIfEmpty().SelectMany(change => new[] { change, -change })];
        Array.Sort(symmetric);
        moves = [.. Enumerable.Range(0, Walks).Select(i => Interpolated(symmetric, (i + 0.5) / Walks))];
    }

    /// <summary>Its quantiles at a time, which is no earlier than that of the call before.</summary>
    public double[] QuantilesAt(double time, IReadOnlyList<double> levels)
    {
        for (; stepsTaken < StepsBetween(lastTime, time); stepsTaken++)
        {
            TakeStep();
        }

        var median = lastTotal + (stepsTaken * lastCount) ?? lastCount;
        var least = lastTotal + floor ?? floor;
        var sizes = Array.ConvertAll(lastTotal is null ? distances : distanceSums, Math.Abs);
        Array.Sort(sizes);
        return [.. levels.Select(level => Math.Max(least, median + Distance(level)))];

        double Distance(double level) => Math.Sign(level - 0.5) * Interpolated(sizes, Math.Abs((2 * level) - 1));
    }

    private static double Interpolated(double[] sorted, double level)
    {
        var place = level * (sorted.Length - 1);
        var below = Math.Min((int)place, sorted.Length - 2);
        return sorted[below] + ((place - below) * (sorted[below + 1] - sorted[below]));
    }

    private int StepsBetween(double from, double to) => (int)Math.Max(1, Math.Round((to - from) / step));

    /// <summary>Deals the moves out to the walks in a fresh order.</summary>
    private void TakeStep()
    {
        for (var walk = 0; walk < Walks; walk++)
        {
            var chosen = walk + random.Next(Walks - walk);
            (moves[walk], moves[chosen]) = (moves[chosen], moves[walk]);
            distances[walk] += moves[walk];
            distanceSums[walk] += distances[walk];
        }
    }
}
