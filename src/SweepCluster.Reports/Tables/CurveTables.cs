namespace SweepCluster.Reports.Tables;

/// <summary>The tables that have a row for each time of each curve.</summary>
internal static class CurveTables
{
    public static void Curves(CsvWriter csv, SweepResult result) =>
        Write(csv, result, ["region"], region => region.Curves.Select(curve => (new[] { region.Region.Name }, curve)));

    public static void Projections(CsvWriter csv, SweepResult result) => Write(csv, result, ["region", "scenario"], region =>
        region.Projections.SelectMany(run => run.Curves, (run, curve) => (new[] { region.Region.Name, run.Projection.Name }, curve)));

    /// <param name="curvesOf">Each curve of a region, with the cells that begin its rows.</param>
    private static void Write(
        CsvWriter csv, SweepResult result, string[] keys, Func<RegionResult, IEnumerable<(string[], Curve)>> curvesOf)
    {
        var hasCountBands = result.Regions.Any(region => region.Series.Count > 0);
        csv.Header([.. keys, "output", "t", "date", "value", "low", "high"], hasCountBands ? ["count_low", "count_high"] : null);
        foreach (var region in result.Regions)
        {
            foreach (var (cells, curve) in curvesOf(region))
            {
                for (var row = 0; row < curve.Values.Count; row++)
                {
                    Array.ForEach(cells, cell => csv.Text(cell));
                    csv.Text(curve.Output).Number(curve.Times?[row] ?? row);
                    csv.Date(region.Region.IsNumbered ? null : curve.DateOf(row, result.Job.Model));
                    csv.Number(curve.Values[row]).Number(curve.Low?[row]).Number(curve.High?[row]);
                    if (hasCountBands)
                    {
                        csv.Number(curve.CountLow?[row]).Number(curve.CountHigh?[row]);
                    }

                    csv.EndRow();
                }
            }
        }
    }
}
