using System.Globalization;
using System.Numerics;

namespace SweepCluster.Inputs.Specs;

/// <summary>Evenly spaced values, worked out in decimal so that they are the numbers a person would write.</summary>
internal static class NumberRange
{
    /// <summary>How many steps fit from one number up to another, plus one. It may be vast.</summary>
    public static BigInteger Count(double from, double to, double step)
    {
        var scale = Math.Min(Split(from).Exponent, Math.Min(Split(to).Exponent, Split(step).Exponent));
        return ((Scaled(to, scale) - Scaled(from, scale)) / Scaled(step, scale)) + 1;
    }

    public static double[] Stepped(double from, double step, int count)
    {
        var scale = Math.Min(Split(from).Exponent, Split(step).Exponent);
        var first = Scaled(from, scale);
        var stride = Scaled(step, scale);
        return [.. Enumerable.Range(0, count).Select(index => Join(first + (stride * index), scale))];
    }

    /// <summary>Both ends and the values between them, evenly spaced as they are or in their logarithm.</summary>
    public static double[] Spread(double from, double to, int count, bool log) =>
        [from, .. Enumerable.Range(1, count - 2).Select(index => Between(from, to, index, count - 1, log, digits: 9)), to];

    /// <summary>The middles of equal cells, which keep clear of both ends, to a few digits.</summary>
    public static double[] Midpoints(double from, double to, int count, bool log) =>
        [.. Enumerable.Range(0, count).Select(index => Between(from, to, index + 0.5, count, log, digits: 2))];

    /// <param name="digits">How many digits to keep beyond those that tell a value from its neighbours.</param>
    private static double Between(double from, double to, double index, int cells, bool log, int digits)
    {
        var value = At(index);
        var gap = Math.Abs(At(index + 0.5) - At(index - 0.5));
        var exponent = Math.Floor(Math.Log10(gap)) - digits;
        var units = Math.Round(value / Math.Pow(10, exponent));
        return Math.Abs(units) < 1e15 ? Join(new(units), (int)exponent) : value;

        double At(double position) => log
            ? Math.Exp(double.Lerp(Math.Log(from), Math.Log(to), position / cells))
            : double.Lerp(from, to, position / cells);
    }

    /// <summary>The shortest decimal that reads back as the number, which is what its author typed.</summary>
    private static (BigInteger Digits, int Exponent) Split(double number)
    {
        var parts = number.ToString("R", CultureInfo.InvariantCulture).Split('E');
        var point = parts[0].IndexOf('.', StringComparison.Ordinal);
        var decimals = point < 0 ? 0 : parts[0].Length - point - 1;
        var exponent = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;
        return (BigInteger.Parse(parts[0].Replace(".", "", StringComparison.Ordinal), CultureInfo.InvariantCulture), exponent - decimals);
    }

    private static BigInteger Scaled(double number, int scale)
    {
        var (digits, exponent) = Split(number);
        return digits * BigInteger.Pow(10, exponent - scale);
    }

    private static double Join(BigInteger digits, int exponent) =>
        double.Parse(string.Create(CultureInfo.InvariantCulture, $"{digits}E{exponent}"), CultureInfo.InvariantCulture);
}
