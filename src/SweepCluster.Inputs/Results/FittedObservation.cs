using System.Globalization;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Results;

/// <summary>An observation as a finished fit wrote it down.</summary>
/// <param name="Date">Or a numbered time.</param>
/// <param name="Value">With its trials, if it has any.</param>
/// <param name="Score">Its leave-one-out score, or 0 in a fit that has none.</param>
internal sealed record FittedObservation(string Region, string Date, string Value, double Score)
{
    /// <summary>What is said of an output file that cannot be read.</summary>
    public const string Altered = "This file is not as the tool wrote it. Run the spec again to write it anew.";

    public bool IsSameAs(FittedObservation other) => (Region, Date, Value) == (other.Region, other.Date, other.Value);

    /// <summary>By region, and then series after series. Series are sorted by their data, since their names may differ.</summary>
    public static List<FittedObservation> Read(string path, bool hasScores)
    {
        var rows = UserFile.Read(path, stream => Rows(new DelimitedReader(new StreamReader(stream), ',', path), path, hasScores));
        return
        [
            .. rows.GroupBy(row => (row.Observation.Region, row.Series), row => row.Observation)
                .OrderBy(series => series.Key.Region, StringComparer.Ordinal)
                .ThenBy(series => string.Join(' ', series.Select(one => $"{one.Date} {one.Value}")), StringComparer.Ordinal)
                .SelectMany(series => series),
        ];
    }

    private static List<(string Series, FittedObservation Observation)> Rows(DelimitedReader reader, string path, bool hasScores)
    {
        var row = new Row();
        InputException Changed() => new(new SourcePlace(path, row.Line), Altered);

        var header = reader.Read(row) ? row.ToArray() : [];
        string Cell(string column) => Array.IndexOf(header, column) is >= 0 and var place ? $"{row[place]}" : throw Changed();
        double Number(string column) =>
            double.TryParse(Cell(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
                ? number
                : throw Changed();

        var rows = new List<(string, FittedObservation)>();
        while (reader.Read(row))
        {
            if (row.Count != header.Length || row.IsUnfinished)
            {
                throw Changed();
            }

            var value = Cell("trials") is "" ? $"{Number("observed")}" : $"{Number("observed")} of {Number("trials")}";
            rows.Add((Cell("series"), new(Cell("region"), Cell("date"), value, hasScores ? Number("elpd") : 0)));
        }

        return rows.Count > 0 ? rows : throw Changed();
    }
}
