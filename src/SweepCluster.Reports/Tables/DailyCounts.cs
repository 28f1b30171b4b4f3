namespace SweepCluster.Reports;

/// <summary>Writes counts as <c>region,date,cases</c>, with a missing day left blank.</summary>
public static class DailyCounts
{
    public static void Write(Stream stream, IEnumerable<(string Region, IEnumerable<(DateOnly Date, double? Value)> Days)> regions) =>
        Write(stream, regions, (csv, day) => csv.Date(day.Date).Number(day.Value));

    /// <summary>Writes values whose times are numbers, which stand in the column of dates.</summary>
    public static void WriteNumbered(
        Stream stream, IEnumerable<(string Region, IEnumerable<(double Time, double Value)> Values)> regions) =>
        Write(stream, regions, (csv, value) => csv.Number(value.Time).Number(value.Value));

    private static void Write<T>(Stream stream, IEnumerable<(string Region, IEnumerable<T> Rows)> regions, Action<CsvWriter, T> writeCells)
    {
        var csv = new CsvWriter(stream);
        csv.Header(["region", "date", "cases"]);
        foreach (var (region, rows) in regions)
        {
            foreach (var row in rows)
            {
                writeCells(csv.Text(region), row);
                csv.EndRow();
            }
        }

        csv.Flush();
    }
}
