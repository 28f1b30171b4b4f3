using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <param name="Times">The time of each row of a trajectory.</param>
/// <param name="Runs">Scenario by scenario, in grid order, without the points that break a bound.</param>
public sealed record SimulationResult(IReadOnlyList<double> Times, IReadOnlyList<Run> Runs, IReadOnlyList<Warning> Warnings)
{
    /// <summary>What each of <see cref="Run.Summaries"/> is.</summary>
    public IReadOnlyList<SummaryColumn> Summaries { get; init; } = SummaryColumn.OfRoles;

    /// <summary>For a random model or a table, the runs of each scenario and grid point together. Otherwise empty.</summary>
    public IReadOnlyList<Ensemble> Ensembles { get; init; } = [];

    /// <summary>Null unless the model is random and its infected states are known.</summary>
    public DyingOut? DyingOut { get; init; }
}

/// <summary>One run at a point of a scenario. A summary is NaN when the model names no role for it.</summary>
/// <param name="Scenario">The scenario's own name.</param>
/// <param name="Axes">The swept parameters' values.</param>
/// <param name="Trajectory">Every state, then every output. Null for runs past <see cref="SimulationOptions.Trajectories"/>.</param>
public sealed record Run(
    string Scenario,
    IReadOnlyList<AxisValue> Axes,
    double Peak,
    double PeakTime,
    double FinalSize,
    double R0,
    IReadOnlyList<Column>? Trajectory)
{
    /// <summary>For a random model, from 1. Runs with one number have the same random numbers, in any scenario and at any point.</summary>
    public int? Number { get; init; }

    /// <summary>Its row, if the simulation has a table.</summary>
    public TableRow? Row { get; init; }

    /// <summary>A value for each of <see cref="SimulationResult.Summaries"/>.</summary>
    public IReadOnlyList<double> Summaries { get => field ?? [Peak, PeakTime, FinalSize, R0]; init; }

    /// <summary>Its value of each parameter that any scenario sets. All runs list the same parameters, in the same order.</summary>
    internal IReadOnlyList<AxisValue> ScenarioValues { get; init; } = [];

    /// <summary>A name that tells its point from all others, such as <c>tested (z = 0.25)</c>.</summary>
    public string Name => NameOf(Scenario, Axes);

    internal static string NameOf(string scenario, IReadOnlyList<AxisValue> axes) => axes.Count == 0
        ? scenario
        : $"{scenario} ({string.Join(", ", axes.Select(axis => FormattableString.Invariant($"{axis.Parameter} = {axis.Value}")))})";
}
