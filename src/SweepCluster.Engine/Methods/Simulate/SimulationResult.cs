using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <param name="Times">The time of each row of a trajectory.</param>
/// <param name="Runs">Scenario by scenario, in grid order, without the points that break a bound.</param>
public sealed record SimulationResult(IReadOnlyList<double> Times, IReadOnlyList<Run> Runs, IReadOnlyList<Warning> Warnings);

/// <summary>One point of a scenario. A summary is NaN when the model names no role for it.</summary>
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
    /// <summary>Its value of each parameter that any scenario sets. All runs list the same parameters, in the same order.</summary>
    internal IReadOnlyList<AxisValue> ScenarioValues { get; init; } = [];

    /// <summary>A name that tells the run from all others, such as <c>tested (z = 0.25)</c>.</summary>
    public string Name => Axes.Count == 0
        ? Scenario
        : $"{Scenario} ({string.Join(", ", Axes.Select(axis => FormattableString.Invariant($"{axis.Parameter} = {axis.Value}")))})";
}
