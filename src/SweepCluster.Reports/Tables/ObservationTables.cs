namespace SweepCluster.Reports.Tables;

/// <summary>The tables that have a row for each observation.</summary>
internal static class ObservationTables
{
    public static void Fit(CsvWriter csv, SweepResult result)
    {
        var hasEstimated = result.Regions.Any(region => region.Series.Count > 0);
        var hasSeries = result.Job.Series.Count > 0;
        string[] estimated = hasEstimated ? ["estimated"] : [];
        string[] named = hasSeries ? ["series"] : [];
        csv.Header(["region", "date", "observed", "predicted", .. estimated, .. named]);
        Rows(csv, result, (series, value) =>
        {
            csv.Number(value.Observed).Number(value.Predicted);
            if (hasEstimated)
            {
                csv.Number(value.Estimated);
            }

            if (hasSeries)
            {
                csv.Text(series);
            }
        });
    }

    public static void Residuals(CsvWriter csv, SweepResult result)
    {
        csv.Header(
            ["region", "date", "series", "span", "trials", "observed", "estimated", "residual", "low", "high", "count_low", "count_high"]);
        Rows(csv, result, (series, value) =>
        {
            csv.Text(series).Number(value.Span).Number(value.Trials).Number(value.Observed).Number(value.Estimated).Number(value.Residual);
            csv.Number(value.CurveBand?.Low).Number(value.CurveBand?.High).Number(value.CountBand?.Low).Number(value.CountBand?.High);
        });
    }

    /// <summary>Writes the region and the date. A numbered time stands in the column of dates.</summary>
    public static void BeginRow(CsvWriter csv, RegionResult region, FittedValue value)
    {
        csv.Text(region.Region.Name);
        if (value.Date is { } date)
        {
            csv.Date(date);
        }
        else
        {
            csv.Number(value.Time);
        }
    }

    public static void Rows(CsvWriter csv, SweepResult result, Action<string, FittedValue> writeRest)
    {
        foreach (var region in result.Regions)
        {
            foreach (var series in region.SeriesFits(result.Job))
            {
                foreach (var value in series.Values)
                {
                    BeginRow(csv, region, value);
                    writeRest(series.Name, value);
                    csv.EndRow();
                }
            }
        }
    }
}
