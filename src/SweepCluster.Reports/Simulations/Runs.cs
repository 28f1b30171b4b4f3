namespace SweepCluster.Reports.Simulations;

internal static class Runs
{
    public static bool IsRandom(this SimulationResult simulation) => simulation.Runs is [{ Number: not null }, ..];

    /// <summary>Whether its runs are the rows of a table, or of a sensitivity design.</summary>
    public static bool HasRows(this SimulationResult simulation) => simulation.Runs is [{ Row: not null }, ..];

    public static bool HasEnsembles(this SimulationResult simulation) => simulation.Ensembles.Count > 0;

    /// <summary>For a page or the terminal. Quantiles of a handful of rows say less than the rows themselves.</summary>
    public static SimulationResult AsShown(this SimulationResult simulation) =>
        simulation is { Ensembles: [{ Runs.Count: var rows }, ..] } && rows <= Palette.Pens.Count && !simulation.IsRandom()
            && simulation.AxisNames() is []
            ? simulation with { Ensembles = [] }
            : simulation;

    /// <summary>The sentence that must stand beside a share of the runs that died out, if any runs stopped.</summary>
    public static string StopNote(this SimulationResult simulation) => simulation.Ensembles.Any(ensemble => ensemble.Failed > 0)
        ? " Runs that stopped are left out, so where any did, the share is not the chance of dying out."
        : "";

    /// <summary>The simulation with one run for each ensemble, whose summaries and curves are the means of the ensemble's own.</summary>
    public static SimulationResult Means(this SimulationResult simulation) =>
        simulation.HasEnsembles() ? simulation with { Runs = [.. simulation.Ensembles.Select(Mean)] } : simulation;

    public static Run Mean(this Ensemble ensemble) => ensemble.Runs[0] with
    {
        Row = null,
        Summaries = [.. ensemble.Spreads.Select(spread => spread.Mean)],
        Trajectory = ensemble.Bands.Count == 0 ? null : [.. ensemble.Bands.Select(band => new Column(band.Name, band.Mean))],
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

    /// <summary>A state or output of a run that has a trajectory.</summary>
    public static IReadOnlyList<double> Curve(this Run run, string name) => run.Trajectory!.First(column => column.Name == name).Values;

    /// <summary>The run's name, with its row.</summary>
    public static string Title(this Run run) => run.Row is { } row ? $"{run.Name}, {row.Name}" : run.Name;

    /// <summary>The run's axis values and its row. One that has neither always goes by its scenario.</summary>
    public static Label Legend(this Run run, bool withScenario)
    {
        List<Label> parts = [.. run.Axes.Select(axis => Label.Equation(axis.Parameter, axis.Value))];
        if (run.Row is { } row)
        {
            parts.Add(string.IsNullOrEmpty(row.Label) ? row.Name : row.Label);
        }

        if (withScenario || parts is [])
        {
            parts.Insert(0, run.Scenario);
        }

        return parts.Aggregate((label, next) => label + ", " + next);
    }
}
