using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Methods.Search;

/// <summary>How many points a set has, and the range of some parameters over them. A value that is NaN is passed over.</summary>
internal sealed class Extent(int parameters)
{
    public long Points { get; private set; }

    public double[] Lows { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, parameters)];

    public double[] Highs { get; } = [.. Enumerable.Repeat(double.NegativeInfinity, parameters)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long points, ReadOnlySpan<double> lows, ReadOnlySpan<double> highs)
    {
        Points += points;
        for (var i = 0; i < Lows.Length; i++)
        {
            // Adding 0 makes -0 into 0, which would otherwise win or not by the order of arrival.
            Lows[i] = lows[i] < Lows[i] ? lows[i] + 0 : Lows[i];
            Highs[i] = highs[i] > Highs[i] ? highs[i] + 0 : Highs[i];
        }
    }

    public void Add(ExtentMessage message) => Add(message.Points, [.. message.Lows], [.. message.Highs]);

    public ExtentMessage Write() => new() { Points = Points, Lows = { Lows }, Highs = { Highs } };
}
