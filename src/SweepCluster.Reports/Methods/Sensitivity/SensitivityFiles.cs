using System.Text.Json;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>sensitivity.csv, and the field <c>sensitivity</c> of result.json.</summary>
internal sealed class SensitivityFiles(Drivers drivers)
{
    public OutputFile Csv() => CsvWriter.File("sensitivity.csv", WriteCsv);

    public JsonField Json() => JsonField.Object("sensitivity", WriteJson);

    private void WriteCsv(CsvWriter csv)
    {
        csv.Header(["scenario", "quantity", "parameter", "first", "first_low", "first_high", "total", "total_low", "total_high", "prcc"]);
        foreach (var effect in drivers.Result.Analyses.SelectMany(QuantitiesOf).SelectMany(quantity => quantity.Effects))
        {
            csv.Text(effect.Quantity.Analysis.Name).Text(effect.Quantity.Key).Text(effect.Parameter);
            csv.Number(effect.First.Value).Number(effect.First.Low).Number(effect.First.High);
            csv.Number(effect.Total.Value).Number(effect.Total.Low).Number(effect.Total.High);
            csv.Number(effect.Result.Prcc).EndRow();
        }
    }

    private void WriteJson(Utf8JsonWriter json)
    {
        var options = drivers.Options;
        json.WriteNumber("samples", options.Samples);
        json.WriteNumber("seed", options.Seed);
        json.Number("level", options.Level);
        json.Objects("parameters", options.Parameters, parameter =>
        {
            json.WriteString("name", parameter.Name);
            json.WriteString("distribution", parameter.Distribution);
            json.OptionalNumber("from", parameter.From);
            json.OptionalNumber("to", parameter.To);
        });
        WriteVerdicts(json, drivers.Overall);
        json.Strings("findings", new DriverWords(drivers.Overall).Findings().Select(finding => finding.PlainText));
        json.Strings("warnings", DriverWarnings.Of(drivers.Overall, options).Select(warning => warning.PlainText));
        json.Objects("analyses", drivers.Result.Analyses.Zip(drivers.Rankings), pair =>
        {
            var (analysis, ranking) = pair;
            json.WriteString("name", analysis.Name);
            json.WriteString("scenario", analysis.Scenario);
            json.Values("parameters", analysis.Axes);
            json.WriteNumber("runs", analysis.Runs);
            json.WriteNumber("failed", analysis.Failed);
            WriteVerdicts(json, ranking);
            json.Objects("quantities", QuantitiesOf(analysis), quantity => Write(json, quantity));
        });
    }

    private static void WriteVerdicts(Utf8JsonWriter json, Ranking ranking)
    {
        json.Strings("ranking", ranking.Strongest.Select(effect => effect.Parameter));
        json.Strings("matter", ranking.Strongest.Where(effect => effect.Matters).Select(effect => effect.Parameter));
        json.Strings("could_be_fixed", ranking.Fixable);
    }

    private static void Write(Utf8JsonWriter json, Quantity quantity)
    {
        json.WriteString("name", quantity.Key);
        json.WriteNumber("samples", quantity.Result.Samples);
        json.Number("mean", quantity.Result.Mean);
        json.Number("sd", quantity.Result.Sd);
        if (quantity.Result.Chance is { } chance)
        {
            json.Object("chance", () => Write(json, chance));
        }

        json.Objects("effects", quantity.Result.Effects, effect =>
        {
            json.WriteString("parameter", effect.Parameter);
            Write(json, effect.Indices);
            json.Number("prcc", effect.Prcc);
            json.WriteBoolean("non_monotone", effect.IsNonMonotone);
        });
    }

    private static void Write(Utf8JsonWriter json, SobolIndices indices)
    {
        foreach (var (name, index) in new[] { ("first", indices.First), ("total", indices.Total) })
        {
            json.Number(name, index.Value);
            json.Range($"{name}_interval", index.Low, index.High);
        }
    }

    private IEnumerable<Quantity> QuantitiesOf(SensitivityAnalysis analysis) =>
        drivers.Summaries.Select(summary => new Quantity(summary, analysis));
}
