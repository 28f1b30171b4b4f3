namespace SweepCluster.Reports.Charts;

/// <summary>The share of some values that falls in each of a scale's equal parts.</summary>
internal sealed class Histogram
{
    private readonly Scale scale;
    private readonly double[] shares;

    public Histogram(Scale scale, IReadOnlyList<double> values, int bins = 40)
    {
        this.scale = scale;
        shares = new double[bins];
        for (var i = 0; i < values.Count; i++)
        {
            if (Bin(scale, values[i], bins) is >= 0 and var bin)
            {
                shares[bin] += 1.0 / values.Count;
            }
        }
    }

    public IReadOnlyList<double> Shares => shares;

    /// <summary>Returns -1 for a value that is off the scale.</summary>
    public static int Bin(Scale scale, double value, int bins) =>
        scale.Position(value) is > -1e-9 and < 1 + 1e-9 and var position ? Math.Min((int)(position * bins), bins - 1) : -1;

    /// <summary>The bars, cut to the range between two values if they are given.</summary>
    public List<Box> Bars(Scale heights, double? from = null, double? to = null)
    {
        var start = scale.Position(from ?? scale.From);
        var end = scale.Position(to ?? scale.To);
        return [.. shares
            .Select((share, i) => new Box(
                Math.Max(start, (double)i / shares.Length), Math.Min(end, (i + 1.0) / shares.Length), 0, heights.Position(share)))
            .Where(bar => bar.Top > 0 && bar.Left < bar.Right)];
    }
}
