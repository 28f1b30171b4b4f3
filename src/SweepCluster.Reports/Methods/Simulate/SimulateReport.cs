namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>Runs of the model with no data. Its scenarios stand where a fit has regions.</summary>
internal sealed class SimulateReport : IMethodReport
{
    public IEnumerable<OutputFile> Tables(SweepResult result)
    {
        if (result.Simulation is { } simulation)
        {
            yield return CsvWriter.File("trajectories.csv", csv => SimulationTables.Trajectories(csv, result.Job.Model, simulation));
            yield return CsvWriter.File("summaries.csv", csv => SimulationTables.Summaries(csv, result.Job.Model, simulation));
        }
    }

    public IEnumerable<JsonField> Fields(SweepResult result)
    {
        if (result.Simulation is { } simulation)
        {
            yield return JsonField.Object("simulation", json =>
            {
                json.WriteString("time_unit", result.Job.Model.TimeUnitName());
                json.Strings("warnings", simulation.Warnings.Select(warning => warning.Message));
                json.Objects("runs", simulation.Runs, run =>
                {
                    json.WriteString("name", run.Name);
                    json.WriteString("scenario", run.Scenario);
                    json.Values("parameters", run.Axes);
                    json.Number("peak", run.Peak);
                    json.Number("peak_time", run.PeakTime);
                    json.Number("final_size", run.FinalSize);
                    json.Number("r0", run.R0);
                });
            });
        }
    }

    /// <summary>The overview compares every run if there are few, and otherwise the scenarios that are a single run.</summary>
    public IEnumerable<FigurePlan> Figures(Report report)
    {
        if (report.Result.Simulation is not { } simulation)
        {
            yield break;
        }

        var model = report.Job.Model;
        var trajectories = new TrajectoryFigures(model, simulation);
        var shown = simulation.Scenarios().Take(report.Job.Report.Figures).ToList();
        var compared = shown.Where(IsInOverview).SelectMany(runs => runs).Chunk(Palette.Pens.Count);
        yield return new(null, () => SummaryFigures.Bars(model, simulation.Runs));
        yield return new(null, () => compared.SelectMany(runs => trajectories.Compared("", runs)));
        foreach (var runs in shown)
        {
            var curves = IsInOverview(runs)
                ? runs.Where(run => run.Trajectory is not null).SelectMany(trajectories.OfOneRun)
                : trajectories.Compared(runs[0].Scenario, runs);
            yield return new(runs[0].Scenario, () => curves.Concat(new SummaryFigures(model, runs).All()));
        }

        bool IsInOverview(List<Run> runs) => runs.Count == 1 || simulation.Runs.Count <= Palette.Pens.Count;
    }

    public IEnumerable<Markup> Sections(Report report, Gallery gallery) =>
        report.Result.Simulation is { } simulation ? SimulationSections.For(report.Job, simulation, gallery) : [];

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result) => result.Job.Simulation is { } options
        ? [("Simulation", $"From time 0 to {Words.Number(options.Until)} {result.Job.Model.TimeUnitName()}.")]
        : [];
}
