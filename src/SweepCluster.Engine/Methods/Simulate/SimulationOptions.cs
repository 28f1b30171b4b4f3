namespace SweepCluster.Engine.Jobs;

/// <summary>Simulation without data, from time 0 to <paramref name="Until"/>, in the model's unit of time.</summary>
public sealed record SimulationOptions(double Until, IReadOnlyList<Scenario> Scenarios)
{
    /// <summary>
    /// The time from one row of a trajectory to the next. Null means a day, shortened so that the last row is at the end.
    /// </summary>
    public double? Every { get; init; }

    /// <summary>How many runs keep their trajectory, from the first on. Every run has a summary.</summary>
    public int Trajectories { get; init; } = 200;
}

/// <summary>Settings laid over the job's grid, as a region's are. Each point of the outcome is one run.</summary>
public sealed record Scenario(string Name, IReadOnlyList<Setting> Settings)
{
    public IReadOnlyList<InputSeries> Inputs { get; init; } = [];
}
