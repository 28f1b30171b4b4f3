using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Objectives;

/// <summary>A region's model beside its observations at one point. Observations are those of all channels, laid end to end.</summary>
internal sealed class Prediction(int observations)
{
    /// <summary>Whether the point keeps every bound and was simulated to the end. If not, only the loss means anything.</summary>
    public bool IsSimulated { get; set; }

    /// <summary>The raw loss. It is NaN where the point is impossible, and infinite where it ran out of adaptive steps.</summary>
    public double Loss { get; set; }

    /// <summary>Whether it took so many adaptive steps that stability may have set their length, and not accuracy.</summary>
    public bool MayBeStiff { get; set; }

    public double[] Means { get; } = new double[observations];

    public double[] Noises { get; } = new double[observations];

    /// <summary>Each observation's part of the raw loss.</summary>
    public double[] Terms { get; } = new double[observations];

    /// <summary>The loss's expected second derivative by each mean.</summary>
    public double[] Weights { get; } = new double[observations];

    /// <summary>By free parameter, how fast each mean changes with its position. It is empty unless slopes were asked for.</summary>
    public double[][] Slopes { get; set; } = [];

    /// <summary>The same for the noises. It is also empty where no noise can change.</summary>
    public double[][] NoiseSlopes { get; set; } = [];

    /// <summary>
    /// The free parameters by which the model has no finite slope here, as a root has none at 0. A forward difference stands in for it,
    /// or 0 if that is not finite either.
    /// </summary>
    public IReadOnlyList<int> SingularAxes { get; set; } = [];

    /// <summary>Of the loss, by the position of each free parameter.</summary>
    public double[] Gradient { get; set; } = [];

    /// <summary>The loss's expected second derivatives, or null unless slopes were asked for and the loss is finite.</summary>
    public Matrix? Curvature { get; set; }
}

/// <param name="Position">Of each of a region's free parameters.</param>
internal sealed record Query(double[] Position, bool WithSlopes);
