namespace SweepCluster.Engine.Results;

/// <summary>The runs at one grid point of a scenario, which differ by chance or by their row of a table.</summary>
/// <param name="Spreads">One for each of <see cref="SimulationResult.Summaries"/>.</param>
public sealed record Ensemble(IReadOnlyList<Run> Runs, IReadOnlyList<RunSpread> Spreads)
{
    /// <summary>That of its runs.</summary>
    public string Name => Runs[0].Name;

    /// <summary>How many runs met an argument out of range. They have no summaries, and leave the bands where they fail.</summary>
    public int Failed { get; init; }

    /// <summary>For every state, then every output. Only the first points of a large simulation have any.</summary>
    public IReadOnlyList<RunBand> Bands { get; init; } = [];

    /// <summary>How many runs the bands are of: the first ones, or some from all over a table.</summary>
    public int RunsInBands { get; init; }
}

/// <summary>How a summary is distributed over the runs that have a finite value of it. With none, the numbers are NaN.</summary>
/// <param name="Quantiles">For each of <see cref="Levels"/>, the least value that this share of the runs does not exceed.</param>
public sealed record RunSpread(int Runs, double Mean, double Sd, IReadOnlyList<double> Quantiles)
{
    public static IReadOnlyList<double> Levels { get; } = [0.025, 0.25, 0.5, 0.75, 0.975];

    /// <summary>The Monte Carlo standard error of the mean.</summary>
    public double MeanError => Sd / Math.Sqrt(Runs);
}

/// <summary>How a state or output is distributed over the runs, on each row.</summary>
/// <param name="Quantiles">A curve for each of <see cref="RunSpread.Levels"/>.</param>
public sealed record RunBand(string Name, IReadOnlyList<double> Mean, IReadOnlyList<IReadOnlyList<double>> Quantiles);

/// <summary>What it means for a random run to die out.</summary>
/// <param name="States">A run has died out if these are all 0 at its end.</param>
/// <param name="TakeOff">It has died out early if their sum never rose by this much above its first value.</param>
public sealed record DyingOut(IReadOnlyList<string> States, double TakeOff);
