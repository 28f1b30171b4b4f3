namespace SweepCluster.Engine.Jobs;

/// <summary>How a random model is run. With these, a model's transitions take Euler-multinomial steps.</summary>
public sealed record RandomOptions
{
    /// <summary>Continuous time: the longest step. Null means the model's own, or else a quarter of a day.</summary>
    public double? Step { get; init; }

    /// <summary>A fit: the particles of one filter. Null means as many as the likelihood's error calls for.</summary>
    public int? Particles { get; init; }

    /// <summary>A fit: the filters behind a reported loss. Null means the filter's own choice.</summary>
    public int? Repeats { get; init; }

    /// <summary>A simulation's runs of each scenario and grid point, or the paths behind a fit's bands.</summary>
    public int Runs { get; init; } = 1_000;

    public long Seed { get; init; } = 1;
}
