using System.Text.Json;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>Runs of the model with no data. Its scenarios stand where a fit has regions.</summary>
internal sealed class SimulateReport : IMethodReport
{
    public IEnumerable<OutputFile> Tables(SweepResult result)
    {
        if (result.Simulation is not { } simulation)
        {
            yield break;
        }

        var tables = new SimulationTables(result.Job.Model, simulation);
        yield return CsvWriter.File("trajectories.csv", tables.Trajectories);
        yield return CsvWriter.File("summaries.csv", tables.Summaries);
        if (simulation.IsRandom())
        {
            yield return CsvWriter.File("distributions.csv", tables.Distributions);
            yield return CsvWriter.File("bands.csv", tables.Bands);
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
                json.Objects("runs", simulation.IsRandom() ? [] : simulation.Runs, run =>
                {
                    WritePoint(json, run);
                    json.Number("peak", run.Peak);
                    json.Number("peak_time", run.PeakTime);
                    json.Number("final_size", run.FinalSize);
                    json.Number("r0", run.R0);
                });
                if (simulation.IsRandom())
                {
                    WriteEnsembles(json, result.Job.Model, simulation);
                }
            });
        }
    }

    /// <summary>
    /// The overview compares every point if there are few, and otherwise the scenarios that are a single point. Where random points are
    /// compared, the means of their runs stand in for them.
    /// </summary>
    public IEnumerable<FigurePlan> Figures(Report report)
    {
        if (report.Result.Simulation is not { } simulation)
        {
            yield break;
        }

        var model = report.Job.Model;
        var isRandom = simulation.IsRandom();
        var summaries = RunSummary.Shown(model, simulation);
        var points = isRandom ? simulation.Means() : simulation;
        var ofPoints = isRandom ? summaries.ConvertAll(summary => summary.AsMean()) : summaries;
        var trajectories = new TrajectoryFigures(model, points);
        var random = new EnsembleFigures(model, simulation, summaries);
        var ensembles = simulation.Ensembles.ToLookup(ensemble => ensemble.Runs[0].Scenario);
        var shown = points.Scenarios().Take(report.Job.Report.Figures).ToList();
        var compared = shown.Where(IsInOverview).SelectMany(runs => runs).Chunk(Palette.Pens.Count);
        yield return new(null, () => isRandom ? random.Overview() : SummaryFigures.Bars(summaries, simulation.Runs));
        yield return new(null, () => compared.Where(few => !isRandom || few.Length > 1).SelectMany(few => trajectories.Compared("", few)));
        foreach (var runs in shown)
        {
            yield return new(runs[0].Scenario, () => Curves(runs).Concat(new SummaryFigures(model, runs).Of(ofPoints)));
        }

        bool IsInOverview(List<Run> runs) => runs.Count == 1 || points.Runs.Count <= Palette.Pens.Count;

        IEnumerable<Figure> Curves(List<Run> runs) => (IsInOverview(runs), isRandom) switch
        {
            (true, false) => runs.Where(run => run.Trajectory is not null).SelectMany(trajectories.OfOneRun),
            (true, true) => ensembles[runs[0].Scenario].SelectMany(random.Of),
            _ => trajectories.Compared(runs[0].Scenario, runs).Concat(Middle(ensembles[runs[0].Scenario]).SelectMany(random.Of)),
        };
    }

    public IEnumerable<Markup> Sections(Report report, Gallery gallery) =>
        report.Result.Simulation is { } simulation ? SimulationSections.For(report.Job, simulation, gallery) : [];

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result) => result.Job.Simulation is { } options
        ? [("Simulation", $"From time 0 to {Words.Number(options.Until)} {result.Job.Model.TimeUnitName()}.")]
        : [];

    /// <summary>Of the points that have bands, the one in the middle, which is likelier to be typical than one at an edge.</summary>
    private static IEnumerable<Ensemble> Middle(IEnumerable<Ensemble> ensembles) =>
        ensembles.Skip(ensembles.Count(ensemble => ensemble.Bands.Count > 0) / 2).Take(1);

    private static void WritePoint(Utf8JsonWriter json, Run run)
    {
        json.WriteString("name", run.Name);
        json.WriteString("scenario", run.Scenario);
        json.Values("parameters", run.Axes);
    }

    private static void WriteEnsembles(Utf8JsonWriter json, ModelDefinition model, SimulationResult simulation)
    {
        if (simulation.DyingOut is { } dyingOut)
        {
            json.Strings("infected_states", dyingOut.States);
            json.Number("take_off", dyingOut.TakeOff);
        }

        var summaries = RunSummary.Meaningful(model, simulation);
        json.Objects("ensembles", simulation.Ensembles, ensemble =>
        {
            WritePoint(json, ensemble.Runs[0]);
            json.WriteNumber("runs", ensemble.Runs.Count);
            json.WriteNumber("failed", ensemble.Failed);
            json.WriteNumber("runs_in_bands", ensemble.RunsInBands);
            json.Object("summaries", () => summaries.ForEach(summary => WriteSpread(json, summary.Key, summary.SpreadIn(ensemble))));
        });
    }

    private static void WriteSpread(Utf8JsonWriter json, string name, RunSpread spread) => json.Object(name, () =>
    {
        json.WriteNumber("runs", spread.Runs);
        json.Number("mean", spread.Mean);
        json.Number("mean_error", spread.MeanError);
        json.Number("sd", spread.Sd);
        foreach (var (key, value) in SimulationTables.Quantiles.Zip(spread.Quantiles))
        {
            json.Number(key, value);
        }
    });
}
