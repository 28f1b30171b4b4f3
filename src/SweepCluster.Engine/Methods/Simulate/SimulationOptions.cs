namespace SweepCluster.Engine.Jobs;

/// <summary>Simulation without data, from time 0 to <paramref name="Until"/>, in the model's unit of time.</summary>
public sealed record SimulationOptions(double Until, IReadOnlyList<Scenario> Scenarios)
{
    /// <summary>
    /// The time from one row of a trajectory to the next. Null means a day, shortened so that the last row is at the end.
    /// </summary>
    public double? Every { get; init; }

    /// <summary>With one, each scenario and grid point is run for every row.</summary>
    public ParameterSets? Table { get; init; }

    /// <summary>The date of time 0, which only <c>weekday</c> reads. With none, day 1 is a Monday.</summary>
    public DateOnly? Start { get; init; }

    /// <summary>How many runs keep their trajectory, from the first on. Random points share them evenly.</summary>
    public int Trajectories { get; init; } = 200;

    /// <summary>The states or arrays that are all 0 once a random run has died out. By default they are found in the equations.</summary>
    public IReadOnlyList<string> InfectedStates { get; init; } = [];

    /// <summary>The rise in their sum that makes an outbreak a major one. Null means 20, or less in a small population.</summary>
    public double? TakeOff { get; init; }
}

/// <summary>Settings laid over the job's grid, as a region's are. Each point of the outcome is one run, or many random ones.</summary>
public sealed record Scenario(string Name, IReadOnlyList<Setting> Settings)
{
    public IReadOnlyList<InputSeries> Inputs { get; init; } = [];

    /// <summary>Another scenario, whose runs are subtracted from its own. It must sweep whatever that one does.</summary>
    public string? Against { get; init; }
}
