namespace SweepCluster.Engine.Jobs;

/// <summary>One observed quantity: the output or state that it is compared with, and how.</summary>
public sealed record SeriesOptions(string Output, LossKind Loss)
{
    /// <summary>In the formulas of a series, the name of the model's value for the observation, unless the model has this name.</summary>
    public const string Predicted = "predicted";

    /// <summary>What results call it. Null means the output's name.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// The three normal losses: a formula for the standard deviation, which may name all that an output's formula may, and
    /// <see cref="Predicted"/>. Null means that each measurement has its own.
    /// </summary>
    public string? Sd { get; init; }

    /// <summary>The negative binomial loss: a formula of parameters. Null means the parameter <c>dispersion</c>.</summary>
    public string? Dispersion { get; init; }

    /// <summary>
    /// The binomial loss: a formula for the chance that each one in the output is counted. Null means that the output is a share, and
    /// that each measurement has its own trials.
    /// </summary>
    public string? Chance { get; init; }
}

/// <summary>One value of a series. Times may be uneven, and may repeat.</summary>
/// <param name="Time">Whole days since the region's start, or in a numbered region a time from 0 on, in the model's unit.</param>
public sealed record Measurement(double Time, double Value)
{
    /// <summary>
    /// For a count of new events, the time after which they are counted. A flow is added up from there, and so is a level in a dated
    /// region, day by day. Null means the day before in a dated region, and no span in a numbered one.
    /// </summary>
    public double? Since { get; init; }

    /// <summary>The binomial loss: of how many the value is a count. The output is then a share.</summary>
    public double? Trials { get; init; }

    /// <summary>Its own standard deviation, for a series without <see cref="SeriesOptions.Sd"/>.</summary>
    public double? Sd { get; init; }
}
