using System.Text.Json;

namespace SweepCluster.Inputs.Results;

/// <summary>What the output files of a finished back-test say of how well it forecast.</summary>
/// <param name="Folder">As the user named it.</param>
/// <param name="Quantiles">The levels that its scores are taken over.</param>
internal sealed record FinishedBacktest(string Folder, string Model, IReadOnlyList<double> Quantiles, IReadOnlyList<ScoreRow> Scores)
{
    /// <exception cref="InputException">The folder holds no back-test with a score.</exception>
    public static FinishedBacktest Read(string folder) => ResultJson.Read(folder, result => From(folder, result)) with
    {
        Scores = ResultRow.ReadAll(Path.Combine(folder, "scores.csv"), ScoreRow.Of),
    };

    /// <summary>Whether a folder's result is a back-test, with or without scores.</summary>
    public static bool IsIn(string folder) => ResultJson.Read(folder, IsBacktest);

    private static bool IsBacktest(JsonElement result) =>
        result.TryGetProperty("forecast", out var forecast) && forecast.GetProperty("backtest").GetBoolean();

    private static FinishedBacktest From(string folder, JsonElement result)
    {
        if (!IsBacktest(result))
        {
            throw new InputException(folder, "This is no back-test, so it has no forecast score. Give its spec origins under [forecast].");
        }

        var forecast = result.GetProperty("forecast");
        if (!forecast.TryGetProperty("scores", out _))
        {
            throw new InputException(folder, "None of this back-test's forecasts has an outcome, so it has no score to compare.");
        }

        var quantiles = forecast.GetProperty("quantiles").EnumerateArray().Select(level => level.GetDouble());
        return new(folder, $"{result.GetProperty("model")}", [.. quantiles], []);
    }
}

/// <summary>A row of scores.csv.</summary>
/// <param name="Origin">A numbered time or a day number, as is <paramref name="Date"/>.</param>
internal sealed record ScoreRow(string Region, string Series, double Origin, double Date, double Outcome, double Wis, double LogWis)
{
    public double? Coverage50 { get; init; }

    public double? Coverage95 { get; init; }

    public static ScoreRow Of(ResultRow row) => new(
        row.Text("region"),
        row.Text("series"),
        row.Time("origin"),
        row.Time("date"),
        row.Number("outcome"),
        row.Number("wis"),
        row.Number("log_wis"))
    {
        Coverage50 = row.OptionalNumber("coverage_50"),
        Coverage95 = row.OptionalNumber("coverage_95"),
    };
}
