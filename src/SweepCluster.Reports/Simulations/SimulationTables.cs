namespace SweepCluster.Reports.Simulations;

/// <summary>A simulation's CSV files. A run is known by its scenario, its row of a table, and its number if it is random.</summary>
internal sealed class SimulationTables(Job job, SimulationResult simulation)
{
    private readonly ModelDefinition model = job.Model;

    /// <summary>The names of <see cref="RunSpread.Levels"/> in files, such as <c>q2.5</c>.</summary>
    public static string[] Quantiles { get; } = [.. RunSpread.Levels.Select(level => FormattableString.Invariant($"q{100 * level:0.#}"))];

    public IEnumerable<OutputFile> Files()
    {
        yield return CsvWriter.File("trajectories.csv", Trajectories);
        yield return CsvWriter.File("summaries.csv", Summaries);
        if (simulation.HasEnsembles())
        {
            yield return CsvWriter.File("distributions.csv", Distributions);
            yield return CsvWriter.File("bands.csv", Bands);
        }
    }

    private string[] RunColumns()
    {
        var run = simulation.Runs.Count > 0 ? simulation.Runs[0] : null;
        (string Name, object? Value)[] optional = [("row", run?.Row), ("label", run?.Row?.Label), ("run", run?.Number)];
        return ["scenario", .. optional.Where(column => column.Value is not null).Select(column => column.Name)];
    }

    private void Trajectories(CsvWriter csv)
    {
        csv.Header([.. RunColumns(), "t"], model.States.Select(state => state.Name).Concat(model.Outputs.Select(output => output.Name)));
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

    private void Summaries(CsvWriter csv)
    {
        // A parameter named r0 that is the model's R0 would only repeat that column.
        bool HasColumn(string parameter) => parameter != "r0" || model.Roles.R0 != "r0";

        var axes = simulation.AxisNames().FindAll(HasColumn);
        var set = simulation.Runs.Take(1).SelectMany(run => run.ScenarioValues).Select(value => value.Parameter);
        string[] fixedByScenarios = [.. set.Where(HasColumn).Except(axes)];
        var table = (job.Simulation!.Table?.Columns ?? []).ExceptBy([.. axes, .. fixedByScenarios], column => column.Parameter)
            .Where(column => HasColumn(column.Parameter)).ToList();
        string[] keys = [.. RunSummary.All(model, simulation).Select(summary => summary.Key)];

        // The last values come last, so that every other column has its place whatever outputs the model has.
        var finals = simulation.Summaries.Count(summary => summary.Kind == SummaryKind.Final);
        csv.Header(RunColumns(), axes, keys[..^finals], [.. fixedByScenarios, .. table.Select(one => one.Parameter), .. keys[^finals..]]);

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
            foreach (var column in table)
            {
                csv.Number(column.Values[run.Row!.Index]);
            }

            Numbers(csv, run.Summaries, ^finals..);
            csv.EndRow();
        }
    }

    private void Distributions(CsvWriter csv)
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
                csv.Text(summary.Key).Count(spread.Runs).Number(spread.Mean).Number(summary.MeanErrorOf(spread)).Number(spread.Sd);
                Numbers(csv, spread.Quantiles, ..);
                csv.EndRow();
            }
        }
    }

    private void Bands(CsvWriter csv)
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

    private static CsvWriter StartRow(CsvWriter csv, string name, Run run)
    {
        csv.Text(name);
        if (run.Row is { } row)
        {
            csv.Count(row.Number);
        }

        if (run.Row?.Label is { } label)
        {
            csv.Text(label);
        }

        return run.Number is { } number ? csv.Count(number) : csv;
    }

    private static void Numbers(CsvWriter csv, IReadOnlyList<double> values, Range range)
    {
        var (first, count) = range.GetOffsetAndLength(values.Count);
        for (var i = first; i < first + count; i++)
        {
            csv.Number(values[i]);
        }
    }
}
