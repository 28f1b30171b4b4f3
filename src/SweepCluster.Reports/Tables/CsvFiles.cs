namespace SweepCluster.Reports.Tables;

internal static class CsvFiles
{
    /// <summary>The tables that every fit has, and each method's own.</summary>
    public static IEnumerable<OutputFile> For(Report report) =>
        (report.Result.IsFit() ? OfFit(report) : []).Concat(report.Methods.SelectMany(method => method.Tables(report.Result)));

    private static IEnumerable<OutputFile> OfFit(Report report)
    {
        var result = report.Result;
        yield return CsvWriter.File("fit.csv", csv => ObservationTables.Fit(csv, result));
        yield return CsvWriter.File("curves.csv", csv => CurveTables.Curves(csv, result));
        yield return CsvWriter.File("intervals.csv", csv => ParameterTables.Intervals(csv, report));
        if (result.Regions.Any(region => region.Series.Count > 0))
        {
            yield return CsvWriter.File("residuals.csv", csv => ObservationTables.Residuals(csv, result));
        }

        if (result.Regions.Any(region => region.Projections.Count > 0))
        {
            yield return CsvWriter.File("projections.csv", csv => CurveTables.Projections(csv, result));
        }

        if (result.Regions.Any(region => region.Differences.Count > 0))
        {
            yield return DifferenceTable.OfFit(result);
        }
    }
}
