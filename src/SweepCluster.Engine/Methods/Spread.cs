using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>A quantity's best or median value, and its band.</summary>
internal readonly record struct Spread(double Centre, Band Band)
{
    public static Spread Unknown => new(double.NaN, new(double.NaN, double.NaN));

    /// <summary>The quantity at each of the points, if those are samples.</summary>
    public double[]? Samples { get; init; }

    /// <param name="times">Null for the days of a dated region.</param>
    public static Curve CurveOf(string output, DateOnly start, double[]? times, IReadOnlyList<Spread> rows, bool hasBand)
    {
        double[]? Edge(Func<Band, double> edge) => hasBand ? [.. rows.Select(row => edge(row.Band))] : null;

        double[] values = [.. rows.Select(row => row.Centre)];
        return new(output, start, values, Edge(band => band.Low), Edge(band => band.High)) { Times = times };
    }

    /// <summary>The median and the central interval of those that are numbers.</summary>
    public static Spread OfSamples(double[] values, double level)
    {
        var known = Array.FindAll(values, value => !double.IsNaN(value));
        if (known.Length == 0)
        {
            return Unknown;
        }

        Array.Sort(known);
        var (low, high) = Quantiles.Central(known, level);
        return new(known[known.Length / 2], new(low, high)) { Samples = values };
    }
}
