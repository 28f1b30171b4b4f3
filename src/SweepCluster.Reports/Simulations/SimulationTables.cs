namespace SweepCluster.Reports.Simulations;

/// <summary>A simulation's CSV files. Those of random runs have a column for a run's number.</summary>
internal sealed class SimulationTables(ModelDefinition model, SimulationResult simulation)
{
    /// <summary>The names of <see cref="RunSpread.Levels"/> in files, such as <c>q2.5</c>.</summary>
    public static string[] Quantiles { get; } = [.. RunSpread.Levels.Select(level => FormattableString.Invariant($"q{100 * level:0.#}"))];

    private string[] RunColumns => simulation.IsRandom() ? ["scenario", "run"] : ["scenario"];

    public void Trajectories(CsvWriter csv)
    {
        csv.Header([.. RunColumns, "t"], model.States.Select(state => state.Name).Concat(model.Outputs.Select(output => output.Name)));
        foreach (var run in simulation.Runs)
        {
            if (run.Trajectory is not { } columns)
            {
                continue;
            }

            var name = run.Name;
            for (var row = 0; row < simulation.Times.Count; row++)
            {
                StartRow(csv, name, run).Number(simulation.Times[row]);
                for (var i = 0; i < columns.Count; i++)
                {
                    csv.Number(columns[i].Values[row]);
                }

                csv.EndRow();
            }
        }
    }

    public void Summaries(CsvWriter csv)
    {
        // A parameter named r0 that is the model's R0 would only repeat that column.
        bool HasColumn(string parameter) => parameter != "r0" || model.Roles.R0 != "r0";

        var axes = simulation.AxisNames().FindAll(HasColumn);
        var set = simulation.Runs.Take(1).SelectMany(run => run.ScenarioValues).Select(value => value.Parameter);
        string[] fixedByScenarios = [.. set.Where(HasColumn).Except(axes)];
        string[] keys = [.. RunSummary.All(model, simulation).Select(summary => summary.Key)];

        // The last values come last, so that every other column has its place whatever outputs the model has.
        var finals = simulation.Summaries.Count(summary => summary.Kind == SummaryKind.Final);
        csv.Header(RunColumns, axes, keys[..^finals], [.. fixedByScenarios, .. keys[^finals..]]);

        // The runs of a random point share these.
        var name = "";
        double[] ofAxes = [], ofScenario = [];
        foreach (var run in simulation.Runs)
        {
            if (run.Number is null or 1)
            {
                AxisValue[] values = [.. run.Axes, .. run.ScenarioValues];
                name = run.Name;
                ofAxes = [.. axes.Select(values.ValueOf)];
                ofScenario = [.. fixedByScenarios.Select(values.ValueOf)];
            }

            StartRow(csv, name, run);
            Numbers(csv, ofAxes, ..);
            Numbers(csv, run.Summaries, ..^finals);
            Numbers(csv, ofScenario, ..);
            Numbers(csv, run.Summaries, ^finals..);
            csv.EndRow();
        }
    }

    public void Distributions(CsvWriter csv)
    {
        var axes = simulation.AxisNames();
        var summaries = RunSummary.Meaningful(model, simulation);
        csv.Header(["scenario"], axes, ["summary", "runs", "mean", "mean_error", "sd", .. Quantiles]);
        foreach (var ensemble in simulation.Ensembles)
        {
            var name = ensemble.Name;
            foreach (var summary in summaries)
            {
                var spread = summary.SpreadIn(ensemble);
                Numbers(csv.Text(name), axes.ConvertAll(ensemble.Runs[0].Axes.ValueOf), ..);
                csv.Text(summary.Key).Count(spread.Runs).Number(spread.Mean).Number(spread.MeanError).Number(spread.Sd);
                Numbers(csv, spread.Quantiles, ..);
                csv.EndRow();
            }
        }
    }

    public void Bands(CsvWriter csv)
    {
        csv.Header(["scenario", "output", "t", "mean", .. Quantiles]);
        foreach (var (name, band) in simulation.Ensembles.SelectMany(ensemble => ensemble.Bands.Select(band => (ensemble.Name, band))))
        {
            for (var row = 0; row < simulation.Times.Count; row++)
            {
                csv.Text(name).Text(band.Name).Number(simulation.Times[row]).Number(band.Mean[row]);
                for (var level = 0; level < band.Quantiles.Count; level++)
                {
                    csv.Number(band.Quantiles[level][row]);
                }

                csv.EndRow();
            }
        }
    }

    private static CsvWriter StartRow(CsvWriter csv, string name, Run run) =>
        run.Number is { } number ? csv.Text(name).Count(number) : csv.Text(name);

    private static void Numbers(CsvWriter csv, IReadOnlyList<double> values, Range range)
    {
        var (first, count) = range.GetOffsetAndLength(values.Count);
        for (var i = first; i < first + count; i++)
        {
            csv.Number(values[i]);
        }
    }
}
