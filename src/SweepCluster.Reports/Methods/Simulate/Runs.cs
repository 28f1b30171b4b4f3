namespace SweepCluster.Reports.Methods.Simulate;

internal static class Runs
{
    /// <summary>The runs of each scenario.</summary>
    public static List<List<Run>> Scenarios(this SimulationResult simulation) =>
        [.. simulation.Runs.GroupBy(run => run.Scenario).Select(runs => runs.ToList())];

    /// <summary>Every parameter that some scenario sweeps.</summary>
    public static List<string> AxisNames(this SimulationResult simulation) =>
        [.. simulation.Runs.SelectMany(run => run.Axes).Select(axis => axis.Parameter).Distinct()];

    /// <summary>The run's axis values. One that has none always goes by its scenario.</summary>
    public static Label Legend(this Run run, bool withScenario) => run.Axes
        .Select(axis => Label.Equation(axis.Parameter, axis.Value))
        .Prepend(run.Scenario)
        .Skip(withScenario || run.Axes.Count == 0 ? 0 : 1)
        .Aggregate((label, next) => label + ", " + next);
}
