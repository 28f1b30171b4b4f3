using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Objectives;

/// <summary>A region's model beside its observations at one point. Observations are those of all channels, laid end to end.</summary>
internal sealed class Prediction(int observations)
{
    /// <summary>The raw loss. It is NaN where the point is impossible, and infinite where it ran out of adaptive steps.</summary>
    public double Loss { get; set; }

    public double[] Means { get; } = new double[observations];

    public double[] Noises { get; } = new double[observations];

    /// <summary>Each observation's part of the raw loss.</summary>
    public double[] Terms { get; } = new double[observations];

    /// <summary>The loss's expected second derivative by each mean.</summary>
    public double[] Weights { get; } = new double[observations];

    /// <summary>By free parameter, how fast each mean changes with its position. It is empty unless slopes were asked for.</summary>
    public double[][] Slopes { get; set; } = [];

    /// <summary>Of the loss, by the position of each free parameter.</summary>
    public double[] Gradient { get; set; } = [];

    /// <summary>The loss's expected second derivatives, or null unless slopes were asked for.</summary>
    public Matrix? Curvature { get; set; }
}

/// <param name="Position">Of each of a region's free parameters.</param>
internal sealed record Query(double[] Position, bool WithSlopes);
