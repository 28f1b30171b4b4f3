using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports;

/// <summary>Writes counts as <c>region,date,cases</c>, with a missing day left blank.</summary>
public static class DailyCounts
{
    public static void Write(Stream stream, IEnumerable<(string Region, IEnumerable<(DateOnly Date, double? Value)> Days)> regions)
    {
        var csv = new CsvWriter(stream);
        csv.Header(["region", "date", "cases"]);
        foreach (var (region, days) in regions)
        {
            var name = CsvWriter.Cell(region);
            foreach (var (date, value) in days)
            {
                csv.Text(name).Date(date).Number(value ?? double.NaN).EndRow();
            }
        }

        csv.Flush();
    }
}
