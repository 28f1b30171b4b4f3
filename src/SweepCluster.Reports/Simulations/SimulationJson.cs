using System.Text.Json;

namespace SweepCluster.Reports.Simulations;

/// <summary>The field <c>simulation</c> of result.json. It lists either the runs or, where there are any, the ensembles.</summary>
internal static class SimulationJson
{
    public static JsonField Of(ModelDefinition model, SimulationResult simulation) => JsonField.Object("simulation", json =>
    {
        json.WriteString("time_unit", model.TimeUnitName());
        json.Strings("warnings", simulation.Warnings.Select(warning => warning.Message));
        json.Objects("runs", simulation.HasEnsembles() ? [] : simulation.Runs, run =>
        {
            WritePoint(json, run);
            json.Number("peak", run.Peak);
            json.Number("peak_time", run.PeakTime);
            json.Number("final_size", run.FinalSize);
            json.Number("r0", run.R0);
        });
        if (simulation.HasEnsembles())
        {
            WriteEnsembles(json, model, simulation);
        }
    });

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
            json.Object("summaries", () => summaries.ForEach(summary => WriteSpread(json, summary, summary.SpreadIn(ensemble))));
        });
    }

    private static void WriteSpread(Utf8JsonWriter json, RunSummary summary, RunSpread spread) => json.Object(summary.Key, () =>
    {
        json.WriteNumber("runs", spread.Runs);
        json.Number("mean", spread.Mean);
        json.Number("mean_error", summary.MeanErrorOf(spread));
        json.Number("sd", spread.Sd);
        foreach (var (key, value) in SimulationTables.Quantiles.Zip(spread.Quantiles))
        {
            json.Number(key, value);
        }
    });
}
