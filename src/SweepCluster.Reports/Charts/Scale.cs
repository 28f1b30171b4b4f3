namespace SweepCluster.Reports.Charts;

internal sealed record Tick(double Value, Label Label);

internal enum Spacing
{
    Even,
    Logarithmic,

    /// <summary>The logarithm of the distance from 1, which sets 0.9, 0.99 and 0.999 equally far apart.</summary>
    NearOne,
}

/// <summary>Where values lie along one side of a chart, and how that side is labelled.</summary>
internal sealed record Scale(double From, double To, IReadOnlyList<Tick> Ticks, Spacing Spacing = Spacing.Even)
{
    /// <summary>How far outside the chart a point may be drawn, in lengths of the side.</summary>
    private const double Far = 50;

    public Label Title { get; init; } = "";

    /// <summary>Follows the title where there is room.</summary>
    public string About { get; init; } = "";

    /// <summary>What the title says that the values are, where they are not the quantity itself: "mean per day".</summary>
    public string Unit { get; init; } = "";

    public bool IsPercent { get; private init; }

    /// <summary>From zero, or below it, to a round number above the values.</summary>
    public static Scale FromZero(IEnumerable<double> values, bool percent = false) => Round(values.Append(0), percent);

    /// <summary>From one round number to another.</summary>
    public static Scale Round(IEnumerable<double> values, bool percent = false)
    {
        var (low, high) = Extent(values);
        var step = RoundTicks.Step(high - low, 5);
        var from = Math.Floor((low / step) + 1e-9) * step;
        var to = Math.Ceiling((high / step) - 1e-9) * step;
        return new(from, to, RoundTicks.Even(from, to, step, percent)) { IsPercent = percent };
    }

    /// <summary>Just wide enough for the values, and <paramref name="margin"/> of that more at each end.</summary>
    public static Scale Tight(
        IEnumerable<double> values, Spacing spacing = Spacing.Even, double margin = 0, int ticks = 6, bool percent = false)
    {
        var (low, high) = Extent(values);
        var decades = Transform(spacing, high) - Transform(spacing, low);
        spacing = decades > 0.1 && decades < (spacing == Spacing.NearOne ? 10 : 100) ? spacing : Spacing.Even;
        var start = Transform(spacing, low);
        var end = Transform(spacing, high);
        var from = Invert(spacing, start - (margin * (end - start)));
        var to = Invert(spacing, end + (margin * (end - start)));
        return new(from, to, RoundTicks.For(spacing, from, to, ticks, percent), spacing);
    }

    /// <summary>Values are day numbers, as <see cref="DateOnly.DayNumber"/> counts them.</summary>
    public static Scale Dates(DateOnly first, DateOnly last)
    {
        var margin = Math.Max(0.5, (last.DayNumber - first.DayNumber) * 0.015);
        var years = first.Year == last.Year
            ? $" in {Words.Date(first, "yyyy")}"
            : $", {Words.Date(first, "yyyy")} to {Words.Date(last, "yyyy")}";
        return new(first.DayNumber - margin, last.DayNumber + margin, RoundTicks.Dates(first, last)) { Title = "Date" + years };
    }

    /// <summary>The spacing under which an axis's values, and above all those around the best, can be told apart.</summary>
    public static Spacing SpacingFor(IReadOnlyList<double> values, double best)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        var low = sorted[0];
        var middle = sorted[(sorted.Length - 1) / 2];
        var high = sorted[^1];
        if (low >= 0 && high < 1 && best >= 0.9 && 1 - low >= 20 * (1 - high))
        {
            return Spacing.NearOne;
        }

        var crowdsLowEnd = low > 0 && high >= 30 * low && sorted.Length > 2 && middle < high / 5;
        return crowdsLowEnd ? Spacing.Logarithmic : Spacing.Even;
    }

    /// <summary>0 at the start of the side and 1 at its end. NaN for a value that is not finite.</summary>
    public double Position(double value)
    {
        var from = Transform(Spacing, From);
        var to = Transform(Spacing, To);
        return double.IsFinite(value) ? Math.Clamp((Transform(Spacing, value) - from) / (to - from), -Far, Far) : double.NaN;
    }

    /// <summary>The inverse of <see cref="Position"/>.</summary>
    public double ValueAt(double position)
    {
        var from = Transform(Spacing, From);
        return Invert(Spacing, from + (position * (Transform(Spacing, To) - from)));
    }

    private static double Transform(Spacing spacing, double value) => spacing switch
    {
        Spacing.Logarithmic => Math.Log10(Math.Max(value, 0)),
        Spacing.NearOne => -Math.Log10(Math.Max(1 - value, 0)),
        _ => value,
    };

    private static double Invert(Spacing spacing, double transformed) => spacing switch
    {
        Spacing.Logarithmic => Math.Pow(10, transformed),
        Spacing.NearOne => 1 - Math.Pow(10, -transformed),
        _ => transformed,
    };

    /// <summary>The least and greatest finite values, moved apart if rounding is all that parts them.</summary>
    private static (double Low, double High) Extent(IEnumerable<double> values)
    {
        const double Largest = 1e300;
        const double Smallest = 1e-290;
        var low = Largest;
        var high = -Largest;
        foreach (var value in values)
        {
            if (Math.Abs(value) <= Largest)
            {
                low = Math.Min(low, value);
                high = Math.Max(high, value);
            }
        }

        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (low > high || size < Smallest)
        {
            return (0, 1);
        }

        return high - low < size * 1e-9 ? (low - (size / 20), high + (size / 20)) : (low, high);
    }
}
