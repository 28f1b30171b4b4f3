namespace SweepCluster.Reports.Figures;

/// <summary>
/// A series' observations where they can be read against its curve: a count for several steps as the mean of a step, in the
/// middle of its span, and a count out of trials as a share.
/// </summary>
internal sealed class SeriesPoints
{
    /// <summary>Up to so many observations each get a bar for their band. More are joined into one band.</summary>
    private const int MostBars = 40;

    public SeriesPoints(SeriesFit series, Curve curve, TimeAxis axis)
    {
        var count = series.Values.Count;
        Times = new double[count];
        Values = new double[count];
        CountLow = new double[count];
        CountHigh = new double[count];
        for (var i = 0; i < count; i++)
        {
            var value = series.Values[i];
            var steps = axis.StepsIn(value, curve);
            var divisor = steps * (value.Trials ?? 1);
            Times[i] = TimeAxis.Of(value) - ((steps - 1) * axis.StepOf(curve) / 2);
            Values[i] = value.Observed / divisor;
            CountLow[i] = (value.CountBand?.Low ?? double.NaN) / divisor;
            CountHigh[i] = (value.CountBand?.High ?? double.NaN) / divisor;
            if (Math.Abs(steps - 1) > 1e-3)
            {
                Unit = $"mean per {axis.StepName(curve)}";
            }
        }
    }

    public double[] Times { get; }

    public double[] Values { get; }

    public double[] CountLow { get; }

    public double[] CountHigh { get; }

    /// <summary>Such as "mean per day", if some observation counts for more or less than one step of the curve.</summary>
    public string Unit { get; } = "";

    public bool HaveCountBand => Array.Exists(CountHigh, double.IsFinite);

    public double DotRadius => Times.Length switch { <= 40 => 2.8, <= 200 => 1.9, _ => 1.2 };

    public void DrawCountBand(Chart chart, Label label)
    {
        if (Times.Length > MostBars)
        {
            chart.Band(Times, CountLow, CountHigh, Palette.Wash(Palette.Blue), label);
        }
        else
        {
            chart.Bars(Times, CountLow, CountHigh, Palette.Grey, label);
        }
    }
}
