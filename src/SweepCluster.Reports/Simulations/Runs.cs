namespace SweepCluster.Reports.Simulations;

internal static class Runs
{
    public static bool IsRandom(this SimulationResult simulation) => simulation.Ensembles.Count > 0;

    /// <summary>The sentence that must stand beside a share of the runs that died out, if any runs stopped.</summary>
    public static string StopNote(this SimulationResult simulation) => simulation.Ensembles.Any(ensemble => ensemble.Failed > 0)
        ? " Runs that stopped are left out, so where any did, the share is not the chance of dying out."
        : "";

    /// <summary>A random simulation with one run for each point, whose summaries and curves are the means of the point's own.</summary>
    public static SimulationResult Means(this SimulationResult simulation) => simulation with
    {
        Runs = [.. simulation.Ensembles.Select(ensemble => ensemble.Runs[0] with
        {
            Summaries = [.. ensemble.Spreads.Select(spread => spread.Mean)],
            Trajectory = ensemble.Bands.Count == 0 ? null : [.. ensemble.Bands.Select(band => new Column(band.Name, band.Mean))],
        })],
    };

    /// <summary>The infected states, with an array's name for all its elements.</summary>
    public static List<string> InfectedNames(this SimulationResult simulation, ModelDefinition model)
    {
        var sizes = model.States.CountBy(state => ElementName.ArrayOf(state.Name)).ToDictionary();
        var arrays = (simulation.DyingOut?.States ?? []).GroupBy(ElementName.ArrayOf);
        return [.. arrays.SelectMany(array => array.Count() == sizes[array.Key] ? [array.Key] : array.AsEnumerable())];
    }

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
