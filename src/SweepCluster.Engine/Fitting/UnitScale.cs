using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

/// <summary>A free parameter's place from 0 to 1 in an <see cref="ImportanceSample"/>. Each value of a list has an equal cell.</summary>
/// <param name="Axis">Its number among the region's free parameters.</param>
/// <param name="IsLog">Whether places follow the logarithm, in which parameters that trade off as a product lie on a line.</param>
internal sealed record UnitScale(int Axis, FreeParameter Parameter, bool IsLog)
{
    private readonly FreeParameter scale = Parameter with { IsLog = IsLog };

    /// <summary>For a list, the standard deviation within one cell. For a range it only keeps kernels from vanishing.</summary>
    public double LeastSpread => Parameter.Listed is { } listed ? 1 / (Math.Sqrt(12) * listed.Length) : 1e-5;

    public double PlaceOf(double value) => Parameter.Listed is { } listed
        ? (Parameter.RankAt(Parameter.PositionOf(value)) + 0.5) / listed.Length
        : scale.PositionOf(value);

    public double ValueAt(double place) => Parameter.Listed is { } listed
        ? listed[Math.Min(listed.Length - 1, (int)(place * listed.Length))]
        : scale.ValueAt(place);

    /// <summary>How fast the position changes with the place. It is the density of a prior that is flat in the position.</summary>
    public double Prior(double place) => Parameter.Listed is null ? scale.SlopeAt(ValueAt(place)) / Parameter.SlopeAt(ValueAt(place)) : 1;
}
