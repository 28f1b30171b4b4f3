using OxyPlot;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;

namespace SweepCluster.Reports.Figures;

/// <summary>A part of a curve, against the day numbers of its dates.</summary>
internal sealed record DatedCurve(double[] DayNumbers, double[] Values, double[]? Low, double[]? High)
{
    public Scale Scale => Scale.Dates(DateOnly.FromDayNumber((int)DayNumbers[0]), DateOnly.FromDayNumber((int)DayNumbers[^1]));

    /// <summary>The model days from <paramref name="first"/> to <paramref name="last"/>, as far as the curve has them.</summary>
    public static DatedCurve Of(Curve curve, int first = 0, int last = int.MaxValue)
    {
        first = Math.Clamp(first, 0, curve.Values.Count - 1);
        var count = Math.Clamp(last, first, curve.Values.Count - 1) - first + 1;
        return new(
            [.. Enumerable.Range(curve.Start.DayNumber + first, count).Select(day => (double)day)],
            Cut(curve.Values),
            curve.Low is null ? null : Cut(curve.Low),
            curve.High is null ? null : Cut(curve.High));

        double[] Cut(IReadOnlyList<double> values) => [.. values.Skip(first).Take(count)];
    }

    public void DrawBand(Chart chart, OxyColor colour, string? label)
    {
        if (Low is not null && High is not null)
        {
            chart.Band(DayNumbers, Low, High, Palette.Tint(colour), label is null ? (Label?)null : label);
        }
    }
}
