using System.Text.Json;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Json;
using SweepCluster.Reports.Simulations;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports.Methods.Differences;

/// <summary>The files and figures of a simulation's scenarios that are set against others.</summary>
internal sealed class SimulatedDifferenceReport : IMethodReport
{
    public IEnumerable<OutputFile> Tables(SweepResult result) => result.Differences.Count == 0
        ? []
        : [DifferenceTable.OfSimulation(result.Differences), CsvWriter.File("summary-differences.csv", csv => Summaries(csv, result))];

    public IEnumerable<JsonField> Fields(SweepResult result)
    {
        if (result.Differences.Count > 0)
        {
            var summaries = RunSummary.Meaningful(result.Job.Model, result.Simulation!);
            yield return JsonField.Objects("differences", result.Differences, (json, one) => Write(json, one, result.Job.Model, summaries));
        }
    }

    public IEnumerable<FigurePlan> Figures(Report report)
    {
        var withCurves = report.Result.Differences.Where(difference => difference.Outputs.Count > 0);
        yield return new(null, () => new DifferenceFigures(report.Result, region: null, PairedRuns.BandName).Of(withCurves));
    }

    private static void Write(Utf8JsonWriter json, ScenarioDifference difference, ModelDefinition model, List<RunSummary> summaries)
    {
        DifferenceJson.Write(json, difference, model, region: null);
        json.Values("parameters", difference.Axes);
        json.WriteNumber("pairs_in_outputs", difference.PairsInOutputs);
        json.Values("summaries", summaries.Select(summary => new AxisValue(summary.Key, difference.Summaries[summary.Column])));
    }

    private static void Summaries(CsvWriter csv, SweepResult result)
    {
        var summaries = RunSummary.Meaningful(result.Job.Model, result.Simulation!);
        var axes = result.Differences.SelectMany(difference => difference.Axes).Select(axis => axis.Parameter).Distinct().ToList();
        csv.Header(["scenario", "against"], axes, ["summary", "value", "low", "high", "pairs", "mean", "mean_error"]);
        foreach (var difference in result.Differences)
        {
            foreach (var summary in summaries)
            {
                var spread = difference.Spreads.ElementAtOrDefault(summary.Column);
                csv.Text(difference.Scenario).Text(difference.Against);
                axes.ForEach(axis => csv.Number(difference.Axes.ValueOf(axis)));
                csv.Text(summary.Key).Number(difference.Summaries[summary.Column]);
                csv.Number(spread?.Quantiles[0]).Number(spread?.Quantiles[^1]).Number(spread?.Runs);
                csv.Number(spread?.Mean).Number(spread is null ? null : summary.MeanErrorOf(spread)).EndRow();
            }
        }
    }
}
