namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The forecasts as CSV: a row for each quantile, or for each sampled path.</summary>
internal static class ForecastTables
{
    /// <summary>The headings of what <see cref="Step"/> writes.</summary>
    public static IReadOnlyList<string> StepColumns { get; } = ["region", "series", "origin", "horizon", "date"];

    public static IEnumerable<OutputFile> Of(ForecastOptions options, ForecastResult result)
    {
        yield return CsvWriter.File("forecasts.csv", csv => Values(csv, result, "quantile", step => options.Quantiles.Zip(step.Quantiles)));
        if (options.Paths > 0)
        {
            yield return CsvWriter.File(
                "forecast-paths.csv", csv => Values(csv, result, "path", step => step.Paths.Select((value, i) => (i + 1.0, value))));
        }
    }

    public static CsvWriter Moment(this CsvWriter csv, Moment moment) => moment.IsDate ? csv.Date(moment.Date) : csv.Number(moment.Number);

    public static CsvWriter Step(this CsvWriter csv, Forecast forecast, ForecastStep step) =>
        csv.Text(forecast.Region).Text(forecast.Series).Moment(forecast.Origin).Count(step.Horizon).Moment(step.Date);

    private static void Values(
        CsvWriter csv, ForecastResult result, string key, Func<ForecastStep, IEnumerable<(double Key, double Value)>> valuesOf)
    {
        csv.Header([.. StepColumns, key, "value"]);
        foreach (var forecast in result.Forecasts)
        {
            foreach (var step in forecast.Steps)
            {
                foreach (var one in valuesOf(step))
                {
                    csv.Step(forecast, step).Number(one.Key).Number(one.Value).EndRow();
                }
            }
        }
    }
}
