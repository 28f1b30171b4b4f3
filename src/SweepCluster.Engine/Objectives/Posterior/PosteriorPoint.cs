namespace SweepCluster.Engine.Objectives;

/// <summary>A point of a group's posterior. The caller sets its coordinates, and <see cref="PosteriorDensity"/> the rest.</summary>
internal sealed class PosteriorPoint(int size, int regions)
{
    public double[] Coordinates { get; } = new double[size];

    /// <summary>Of the parameters, in the order of the coordinates.</summary>
    public double[] Values { get; } = new double[size];

    /// <summary>Of the log density, by the coordinates. It is always finite.</summary>
    public double[] Gradient { get; } = new double[size];

    /// <summary>The gradient of the log likelihood, by the values.</summary>
    public double[] Slopes { get; } = new double[size];

    /// <summary>The raw loss of each region.</summary>
    public double[] Losses { get; } = new double[regions];

    /// <summary>Up to a constant. It is minus infinity where the point is impossible.</summary>
    public double LogDensity { get; set; } = double.NegativeInfinity;

    public bool IsPossible => double.IsFinite(LogDensity);

    /// <summary>Whether it is impossible because it breaks a bound of the model.</summary>
    public bool BreaksBound { get; set; }

    public void CopyFrom(PosteriorPoint other)
    {
        other.Coordinates.AsSpan().CopyTo(Coordinates);
        other.Values.AsSpan().CopyTo(Values);
        other.Gradient.AsSpan().CopyTo(Gradient);
        other.Slopes.AsSpan().CopyTo(Slopes);
        other.Losses.AsSpan().CopyTo(Losses);
        LogDensity = other.LogDensity;
        BreaksBound = other.BreaksBound;
    }
}
