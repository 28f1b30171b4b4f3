using System.Text.Json;
using SweepCluster.Engine.Scoring;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The field <c>forecast</c> of result.json. The forecasts themselves are too many for it.</summary>
internal static class ForecastJson
{
    public static void Write(Utf8JsonWriter json, Forecasts forecasts)
    {
        json.WriteNumber("horizon", forecasts.Options.Horizon);
        json.Array("quantiles", forecasts.Options.Quantiles, json.WriteNumberValue);
        json.WriteNumber("paths", forecasts.Options.Paths);
        json.WriteNumber("seed", forecasts.Options.Seed);
        json.WriteBoolean("backtest", forecasts.Job.Backtest is not null);
        json.Array("origins", forecasts.Origins, origin => Value(json, origin));
        json.Objects("skipped", forecasts.Result.Skipped, one => Remark(json, one.Origin, one.Region, "reason", one.Reason));
        json.Objects("warnings", forecasts.Result.Warnings, one => Remark(json, one.Origin, one.Region, "message", one.Message));
        if (forecasts.Assessment is { } scores)
        {
            json.Object("scores", () => Mean(json, scores.Mean));
            json.Objects("scores_by_horizon", forecasts.ByHorizon(), one =>
            {
                json.WriteNumber("horizon", one.Horizon);
                Mean(json, one.Mean);
            });
            json.Object("verdict", () => Verdict(json, scores));
        }
    }

    private static void Array<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    private static void Value(Utf8JsonWriter json, Moment moment)
    {
        if (moment.IsDate)
        {
            json.WriteStringValue(moment.ToString());
        }
        else
        {
            json.WriteNumberValue(moment.Number);
        }
    }

    private static void Remark(Utf8JsonWriter json, Moment origin, string? region, string name, string text)
    {
        json.WritePropertyName("origin");
        Value(json, origin);
        json.WriteString("region", region);
        json.WriteString(name, text);
    }

    private static void Mean(Utf8JsonWriter json, MeanScore mean)
    {
        foreach (var column in ScoreTables.Columns)
        {
            json.Number(column.Name, column.Of(mean) ?? double.NaN);
        }
    }

    private static void Verdict(Utf8JsonWriter json, Assessment scores)
    {
        string Word(Enum verdict) => scores.CanTell ? JsonNamingPolicy.SnakeCaseLower.ConvertName(verdict.ToString()) : "too_few_origins";

        json.WriteString("by", scores.IsOnLog ? "relative_log_wis" : "relative_wis");
        json.Range("interval", scores.RatioInterval?.Low ?? double.NaN, scores.RatioInterval?.High ?? double.NaN);
        json.WriteString("skill", Word(scores.Skill));
        json.WriteString("confidence", Word(scores.Confidence));
        json.WriteString("bias", Word(scores.Bias));
    }
}
