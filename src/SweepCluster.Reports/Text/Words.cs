using System.Globalization;

namespace SweepCluster.Reports.Text;

/// <summary>Numbers, dates and lists as a reader wants them, whatever the machine's locale.</summary>
internal static class Words
{
    public const string Missing = "–";

    /// <summary>A fitted value this small, both by itself and as a share of its interval, may be only the optimiser's noise.</summary>
    private const double Noise = 1e-4;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>A value that was typed, such as 0.99995, keeps its digits. One that was worked out is rounded to four.</summary>
    public static string Number(double value) =>
        Rounded(value, double.IsFinite(value) && double.Parse(value.ToString("G7", Invariant), Invariant) == value ? 7 : 4);

    /// <summary>Rounds to significant digits, but never the whole part, and uses an exponent only far from 1.</summary>
    public static string Rounded(double value, int digits) => (Math.Abs(value) switch
    {
        double.NaN => Missing,
        double.PositiveInfinity => value > 0 ? "∞" : "-∞",
        0 => "0",
        < 1e-4 or >= 1e15 => value.ToString($"0.{new string('#', digits - 1)}e0", Invariant),
        var size => value.ToString($"#,0.{new string('#', Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))))}", Invariant),
    }).Replace('-', '−');

    public static string Fixed(double value, int decimals) => double.IsFinite(value) && Math.Abs(value) < 1e15
        ? (Math.Abs(value) < 0.5 * Math.Pow(10, -decimals) ? 0 : value).ToString($"N{decimals}", Invariant).Replace('-', '−')
        : Rounded(value, 3);

    /// <summary>What stands before the size of a difference.</summary>
    public static string Sign(double difference) => difference switch
    {
        > 0 => "+",
        < 0 => "−",
        _ => "",
    };

    /// <summary>A share just short of the whole is never rounded up to it.</summary>
    public static string Percent(double share) => Percent(share, 3);

    public static string Percent(double share, int digits)
    {
        if (share is > 0.999 and < 1)
        {
            digits = (int)Math.Ceiling(-Math.Log10(1 - share));
        }

        return double.IsNaN(share) ? Missing : $"{Rounded(100 * share, digits)}\u00A0%";
    }

    public static string Range(Interval interval) =>
        interval.IsOneValue() ? Number(interval.Low) : $"{Number(interval.Low)} to {Number(interval.High)}";

    /// <summary>A fitted value, to the digits that its interval calls for.</summary>
    public static string Fitted(double value, Interval? interval) => Fitted(value, interval, Rounded);

    /// <param name="round">Writes a value to so many significant digits.</param>
    public static string Fitted(double value, Interval? interval, Func<double, int, string> round)
    {
        // An optimiser stops a hair short of 0. Only an interval that holds 0 shows that so small a value does not matter.
        var isNoise = interval is { Low: <= 0, High: >= 0 } && Math.Abs(value) < Noise * Math.Min(1, interval.High - interval.Low);
        return isNoise ? "0" : round(value, DigitsFor(value, interval));
    }

    public static string FittedRange(Interval interval) => FittedRange(interval, Rounded);

    /// <summary>Ends that only rounding parts are one value.</summary>
    public static string FittedRange(Interval interval, Func<double, int, string> round) => interval.IsOneValue()
        ? Fitted(interval.Low, interval, round)
        : $"{Fitted(interval.Low, interval, round)} to {Fitted(interval.High, interval, round)}";

    public static bool IsOneValue(this Interval interval) =>
        interval.Low == interval.High || interval.High - interval.Low < 1e-9 * Math.Abs(interval.Low);

    public static string Date(DateOnly date, string format = "d MMMM yyyy") => date.ToString(format, Invariant);

    public static string Counted(long count, string noun) => $"{count.ToString("N0", Invariant)} {noun}{(count == 1 ? "" : "s")}";

    public static string List(IReadOnlyList<string> items) =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}";

    /// <summary>A list of places. Many of their names hold a comma, as in "Cook, Illinois", and then semicolons part them.</summary>
    public static string Places(IReadOnlyList<string> names) => names.Count > 2 && names.Any(name => name.Contains(','))
        ? $"{string.Join("; ", names.SkipLast(1))} and {names[^1]}"
        : List(names);

    public static string Seed(long seed) => FormattableString.Invariant($"Seed {seed}.");

    public static string Capital(string text) => text is [>= 'a' and <= 'z', ..] ? char.ToUpperInvariant(text[0]) + text[1..] : text;

    /// <summary>Enough significant digits to tell a value from the ends of its interval, and a share from the whole.</summary>
    private static int DigitsFor(double value, Interval? interval)
    {
        const int Least = 4;
        const int Most = 9;
        var digits = interval is null || interval.IsOneValue() ? 0 : Math.Log10(Math.Abs(value) / (interval.High - interval.Low)) + 1.5;
        if (value is > 0.999 and < 1 - 1e-9)
        {
            digits = Math.Max(digits, 0.001 - Math.Log10(1 - value));
        }

        return digits > Least ? (int)Math.Min(Most, Math.Ceiling(digits)) : Least;
    }
}
