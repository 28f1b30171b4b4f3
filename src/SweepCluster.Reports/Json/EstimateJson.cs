using System.Text.Json;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;

namespace SweepCluster.Reports.Json;

/// <summary>The fields of a region that describe its continuous estimate.</summary>
internal static class EstimateJson
{
    public static void Write(Utf8JsonWriter json, RegionResult region, EstimateResult estimate)
    {
        json.Object("estimate", () =>
        {
            json.Number("loss", estimate.Loss);
            json.Values("parameters", estimate.Parameters);
            json.Strings("shared", estimate.Shared);
            json.WriteNumber("starts", estimate.Starts.Count);
            json.WriteNumber("starts_at_best", estimate.Starts.ReachedBest);
            json.OptionalNumber("aic", estimate.Aic);
        });
        json.Object("intervals", () =>
        {
            foreach (var set in IntervalSet.OfEstimate(region))
            {
                json.Ranges(set.Key, set.Intervals);
            }
        });
        json.Objects("series", region.Series, series => Series(json, series));
    }

    /// <summary>A loss's name in result.json, where words are joined by underscores.</summary>
    public static string KeyOf(Loss loss) => loss.Key.Replace('-', '_');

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
}
