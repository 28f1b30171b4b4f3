using System.Text.Encodings.Web;
using System.Text.Json;
using SweepCluster.Engine.Losses;
using SweepCluster.Reports.Compatibility;

namespace SweepCluster.Reports.Json;

/// <summary>Writes result.json. Other programs read it: within a format, fields are added and never changed.</summary>
internal static class ResultJson
{
    public const string FileName = "result.json";
    public const int Format = 1;

    public static void Write(Stream stream, Report report)
    {
        // The relaxed encoder leaves "Côte d'Ivoire" legible. The file is never embedded in a page.
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, options))
        {
            Result(json, report);
        }

        stream.WriteByte((byte)'\n');
    }

    private static void Result(Utf8JsonWriter json, Report report)
    {
        var result = report.Result;
        var job = report.Job;
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("id", result.Id);
        json.WriteString("model", job.Model.Name);
        if (result.IsFit())
        {
            var losses = job.Losses().Select(KeyOf).Distinct().ToList();
            json.WriteString("loss", losses is [var only] ? only : "mixed");
            json.OptionalNumber("total_loss", result.TotalLoss);
            json.OptionalNumber("total_loss_error", result.TotalLossError);
            json.OptionalNumber("aic", result.Aic);
            json.Number("level", job.IsBayesian ? job.Posterior!.Level : job.Fit.Level);
            json.WriteString("time_unit", job.Model.TimeUnitName());
        }

        json.Objects("regions", result.Regions, region => Region(json, report, region));
        json.Objects("skipped", result.Skipped, skipped =>
        {
            json.WriteString("name", skipped.Name);
            json.WriteString("reason", skipped.Reason);
        });
        if (result.TotalDifferences.Count > 0)
        {
            json.Objects("total_differences", result.TotalDifferences, total => DifferenceJson.Write(json, total, job.Model));
        }

        foreach (var field in report.Methods.SelectMany(method => method.Fields(result)))
        {
            field.Write(json);
        }

        json.WriteEndObject();
    }

    private static void Region(Utf8JsonWriter json, Report report, RegionResult region)
    {
        json.WriteString("name", region.Region.Name);
        json.WriteNumber("days", region.Observations());
        json.WriteNumber("points", region.Points);
        if (region.Region.IsNumbered)
        {
            json.WriteNull("start");
        }
        else
        {
            json.Date("start", region.Region.Start);
        }

        json.WriteString("output", region.Output);
        List<JsonField> fields =
        [
            new("warnings", _ => json.Strings("warnings", region.WarningsToShow(report.Job).Select(warning => warning.Message))),
            JsonField.Objects("findings", region.Findings, Finding),
            JsonField.Objects("surveys", region.Surveys, Survey),
            JsonField.Objects("scenarios", region.Projections, (_, projected) => Projection(json, projected, region.Region.IsNumbered)),
            .. report.Methods.SelectMany(method => method.Fields(report.Job, region)),
        ];
        if (region.Series.Count > 0)
        {
            fields.Add(JsonField.Objects("series", region.Series, Series));
        }

        if (region.Differences.Count > 0)
        {
            fields.Add(JsonField.Objects(
                "differences", region.Differences, (_, one) => DifferenceJson.Write(json, one, report.Job.Model, region.Region)));
        }

        foreach (var field in fields.InReleasedOrder())
        {
            field.Write(json);
        }
    }

    /// <summary>A loss's name, with underscores between its words.</summary>
    private static string KeyOf(Loss loss) => loss.Key.Replace('-', '_');

    private static void Series(Utf8JsonWriter json, SeriesFit series)
    {
        json.WriteString("name", series.Name);
        json.WriteString("output", series.Output);
        json.WriteString("kind", KeyOf(Loss.Of(series.Kind)));
        json.WriteNumber("observations", series.Values.Count);
        json.Number("loss", series.Loss);
        if (series.Residuals is { } residuals)
        {
            json.Object("residuals", () =>
            {
                json.Number("overdispersion", residuals.Overdispersion);
                json.Number("correlation", residuals.Correlation);
                json.WriteBoolean("weekly_rhythm", residuals.HasWeeklyRhythm);
                json.WriteNumber("longest_run", residuals.LongestRun);
                json.WriteBoolean("running_totals", residuals.AreRunningTotals);
            });
        }
    }

    private static void Finding(Utf8JsonWriter json, AxisFinding finding)
    {
        json.WriteString("parameter", finding.Allowed.Parameter);
        json.Range("allowed", finding.Allowed.Low, finding.Allowed.High);
        json.WriteString("basis", finding.Basis);
        json.Number("share", finding.Share);
        json.WriteBoolean("open", finding.IsOpen);
        if (finding.Range is { } range)
        {
            json.Range("range", range.Low, range.High);
            json.WriteBoolean("reaches_low_end", finding.ReachesLowEnd);
            json.WriteBoolean("reaches_high_end", finding.ReachesHighEnd);
        }

        foreach (var (key, end) in new[] { ("low_end", finding.LowEnd), ("high_end", finding.HighEnd) })
        {
            json.WriteStartObject(key);
            json.WriteString("set_by", JsonNamingPolicy.SnakeCaseLower.ConvertName(end.Cause.ToString()));
            json.WriteString("of", end.LimitOf);
            json.WriteEndObject();
        }

        json.Strings("partners", finding.Partners);
        if (finding.Update is { } update)
        {
            json.WriteString("prior_update", JsonNamingPolicy.SnakeCaseLower.ConvertName(update.ToString()));
        }
    }

    private static void Survey(Utf8JsonWriter json, SurveyComparison comparison)
    {
        json.Date("date", comparison.Survey.Date);
        json.Number("share", comparison.Survey.Share);
        json.Range("interval", comparison.Survey.Low, comparison.Survey.High);
        json.WriteString("source", comparison.Survey.Source);
        json.Number("fitted", comparison.Fitted);
        json.WriteBoolean("agrees", comparison.Agrees);
    }

    private static void Projection(Utf8JsonWriter json, ProjectedCurves projected, bool isNumbered)
    {
        var projection = projected.Projection;
        json.WriteString("name", projection.Name);
        if (isNumbered)
        {
            json.OptionalNumber("from", projection.FromTime);
            json.OptionalNumber("until", projection.UntilTime);
        }
        else
        {
            json.Date("from", projection.From);
            json.Date("until", projection.Until);
        }

        if (projection.IsFromStart)
        {
            json.WriteBoolean("from_start", true);
        }

        json.Values("changes", projected.Changes);
    }
}
