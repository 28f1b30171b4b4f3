using OxyPlot;

namespace SweepCluster.Reports.Figures;

/// <summary>A stretch of a curve and its bands, against the places of its times on a <see cref="TimeAxis"/>.</summary>
internal sealed class CurvePart
{
    /// <summary>
    /// Takes the values from the last one at or before <paramref name="from"/> to the first at or after <paramref name="to"/>.
    /// </summary>
    public CurvePart(Curve curve, TimeAxis axis, double from = double.NegativeInfinity, double to = double.PositiveInfinity)
    {
        const double Rounding = 1e-7;
        var times = axis.Of(curve);
        var first = Math.Max(0, Array.FindLastIndex(times, time => time <= from + Rounding));
        var last = Array.FindIndex(times, first, time => time >= to - Rounding) is >= 0 and var found ? found : times.Length - 1;
        Times = times[first..(last + 1)];
        Values = Cut(curve.Values)!;
        Low = Cut(curve.Low);
        High = Cut(curve.High);
        CountLow = Cut(curve.CountLow);
        CountHigh = Cut(curve.CountHigh);

        double[]? Cut(IReadOnlyList<double>? values) => values?.Skip(first).Take(last + 1 - first).ToArray();
    }

    public double[] Times { get; }

    public double[] Values { get; }

    public double[]? Low { get; }

    public double[]? High { get; }

    public double[]? CountLow { get; }

    public double[]? CountHigh { get; }

    /// <summary>Both edges of the curve's band, and if wanted of that for new data, which is narrower where a count spans days.</summary>
    public double[] Edges(bool ofCounts = false) =>
        ofCounts && CountHigh is not null ? [.. Edges(), .. CountLow!, .. CountHigh] : [.. Low ?? [], .. High ?? []];

    public void DrawBand(Chart chart, OxyColor colour, Label? label = null)
    {
        if (Low is not null && High is not null)
        {
            chart.Band(Times, Low, High, Palette.Shade(colour), label);
        }
    }

    public void DrawCountBand(Chart chart, OxyColor colour, Label? label = null)
    {
        if (CountLow is not null && CountHigh is not null)
        {
            chart.Band(Times, CountLow, CountHigh, Palette.Wash(colour), label);
        }
    }
}
