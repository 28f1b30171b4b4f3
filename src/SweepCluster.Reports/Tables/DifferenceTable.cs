namespace SweepCluster.Reports.Tables;

/// <summary>Writes differences.csv, which has a row for each time of each output of a scenario that is set against another.</summary>
internal static class DifferenceTable
{
    private const string FileName = "differences.csv";

    private static readonly string[] Numbers = ["value", "low", "high", "total", "total_low", "total_high"];

    public static OutputFile OfFit(SweepResult result) => CsvWriter.File(FileName, csv =>
    {
        csv.Header(["region", "scenario", "against", "output", "t", "date", .. Numbers]);
        foreach (var region in result.Regions)
        {
            foreach (var (difference, output, row) in RowsOf(region.Differences))
            {
                WriteKey(csv.Text(region.Region.Name), difference, output.Values, row);
                csv.Date(region.Region.IsNumbered ? null : output.Values.DateOf(row, result.Job.Model));
                WriteNumbers(csv, output, row).EndRow();
            }
        }
    });

    public static OutputFile OfSimulation(IReadOnlyList<ScenarioDifference> differences) => CsvWriter.File(FileName, csv =>
    {
        csv.Header(["scenario", "against", "output", "t", .. Numbers, "mean", "total_mean"]);
        foreach (var (difference, output, row) in RowsOf(differences))
        {
            WriteKey(csv, difference, output.Values, row);
            WriteNumbers(csv, output, row).Number(output.Means?[row]).Number(output.TotalMeans?[row]).EndRow();
        }
    });

    private static IEnumerable<(ScenarioDifference, OutputDifference, int Row)> RowsOf(IEnumerable<ScenarioDifference> differences) =>
        from difference in differences
        from output in difference.Outputs
        from row in Enumerable.Range(0, output.Values.Values.Count)
        select (difference, output, row);

    private static void WriteKey(CsvWriter csv, ScenarioDifference difference, Curve curve, int row) =>
        csv.Text(difference.Scenario).Text(difference.Against).Text(curve.Output).Number(curve.Times?[row] ?? row);

    private static CsvWriter WriteNumbers(CsvWriter csv, OutputDifference output, int row)
    {
        void Write(Curve? curve) => csv.Number(curve?.Values[row]).Number(curve?.Low?[row]).Number(curve?.High?[row]);

        Write(output.Values);
        Write(output.Totals);
        return csv;
    }
}
