using System.Text.Json;

namespace SweepCluster.Reports.Json;

/// <summary>The outcomes of differences in result.json. Their rows are in differences.csv.</summary>
internal static class DifferenceJson
{
    /// <param name="region">Null in a simulation.</param>
    public static void Write(Utf8JsonWriter json, ScenarioDifference difference, ModelDefinition model, Region? region)
    {
        json.WriteString("scenario", difference.Scenario);
        json.WriteString("against", difference.Against);
        json.Objects("outputs", difference.Outputs, output =>
        {
            var curve = output.Outcome;
            var last = curve.Values.Count - 1;
            json.WriteString("output", curve.Output);
            json.WriteString("of", output.Totals is null ? "last_value" : "total");
            json.Number("t", curve.Times?[last] ?? last);
            if (region is { IsNumbered: false })
            {
                json.Date("date", curve.DateOf(last, model));
            }

            Write(json, FinalDifference.Of(model, output));
            json.OptionalNumber("mean", output.MeanOutcome);
        });
    }

    public static void Write(Utf8JsonWriter json, TotalDifference total, ModelDefinition model)
    {
        json.WriteString("scenario", total.Scenario);
        json.WriteString("against", total.Against);
        json.WriteString("output", total.Output);
        Write(json, FinalDifference.Of(model, total));
    }

    private static void Write(Utf8JsonWriter json, FinalDifference outcome)
    {
        json.Number("difference", outcome.Value);
        if (outcome.Band is { } band)
        {
            json.Range("interval", band.Low, band.High);
        }

        json.Number("baseline", outcome.Baseline);
    }
}
