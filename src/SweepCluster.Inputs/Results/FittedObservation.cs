namespace SweepCluster.Inputs.Results;

/// <summary>An observation as a finished fit wrote it down.</summary>
/// <param name="Date">Or a numbered time.</param>
/// <param name="Value">With its trials, if it has any.</param>
/// <param name="Score">Its leave-one-out score, or 0 in a fit that has none.</param>
internal sealed record FittedObservation(string Region, string Date, string Value, double Score)
{
    public bool IsSameAs(FittedObservation other) => (Region, Date, Value) == (other.Region, other.Date, other.Value);

    /// <summary>By region, and then series after series. Series are sorted by their data, since their names may differ.</summary>
    public static List<FittedObservation> Read(string path, bool hasScores)
    {
        var rows = ResultRow.ReadAll(path, row => (Series: row.Text("series"), Observation: Of(row, hasScores)));
        return
        [
            .. rows.GroupBy(row => (row.Observation.Region, row.Series), row => row.Observation)
                .OrderBy(series => series.Key.Region, StringComparer.Ordinal)
                .ThenBy(series => string.Join(' ', series.Select(one => $"{one.Date} {one.Value}")), StringComparer.Ordinal)
                .SelectMany(series => series),
        ];
    }

    private static FittedObservation Of(ResultRow row, bool hasScores)
    {
        var value = row.OptionalNumber("trials") is { } trials ? $"{row.Number("observed")} of {trials}" : $"{row.Number("observed")}";
        return new(row.Text("region"), row.Text("date"), value, hasScores ? row.Number("elpd") : 0);
    }
}
