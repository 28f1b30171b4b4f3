using System.Globalization;
using System.Text.Json.Nodes;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Scoring;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Scoring;

public sealed class FlatBaselineTests(ITestOutputHelper output)
{
    private static readonly double[] Levels = [0.025, 0.25, 0.5, 0.75, 0.975];

    [Fact]
    public void A_steady_rise_gives_the_binomial_spread_of_a_walk_around_the_last_count()
    {
        var baseline = new FlatBaseline([.. Enumerable.Range(0, 500).Select(week => (7.0 * week, 10.0 * week))], step: 7);

        Assert.Equal([4980, 4980, 4990, 5000, 5000], baseline.QuantilesAt(7 * 500, Levels));
        Assert.Equal([4950, 4970, 4990, 5010, 5030], baseline.QuantilesAt(7 * 503, Levels));
    }

    [Fact]
    public void Only_a_series_that_was_never_negative_is_cut_at_zero()
    {
        static double[] After(double low) =>
            new FlatBaseline([.. Enumerable.Range(0, 41).Select(day => (1.0 * day, low + (day % 2 * 10)))], 1).QuantilesAt(41, Levels);

        Assert.Equal([0, 0, 2, 12, 12], After(2));
        Assert.Equal([-12, -12, -2, 8, 8], After(-2));
    }

    [Fact]
    public void A_running_total_goes_on_by_its_last_new_count()
    {
        // The new counts are 1, 2 and so on to 100. Over two days they walk by 2 a + b in all, where a and b are 1 or -1.
        var totals = Enumerable.Range(0, 101).Select(day => (1.0 * day, day * (day + 1) / 2.0));

        var quantiles = new FlatBaseline([.. totals], step: 1, isRunningTotal: true).QuantilesAt(102, [0.1, 0.4, 0.5, 0.6, 0.9]);

        Assert.Equal([5247, 5249, 5250, 5251, 5253], quantiles);
    }

    [Fact]
    public void A_single_count_is_forecast_to_stay() =>
        Assert.Equal([5, 5, 5, 5, 5], new FlatBaseline([(0, 5)], step: 1).QuantilesAt(3, Levels));

    /// <param name="coverage">
    /// By the hub's published method on all of a file's weeks, written apart in NumPy. The hub's own baseline held 0.880 and 0.691.
    /// </param>
    [Theory]
    [InlineData("2023-24", 0.881)]
    [InlineData("2024-25", 0.638)]
    public void It_scores_about_as_the_baseline_of_the_FluSight_hub_did(string season, double coverage)
    {
        Repository.RequireLongTests();
        var published = JsonNode.Parse(File.ReadAllText(Repository.SharedPath("flusight", "scores.json")))![season]!;
        var hub = published["teams"]!.AsArray().Single(team => (string?)team!["name"] == "FluSight-baseline")!;
        var regions = File.ReadLines(Repository.SharedPath("flusight", $"reports-{season}.csv")).Skip(1).Select(line => line.Split(','))
            .Where(cells => cells[4] != "")
            .GroupBy(cells => cells[2], cells => new Row(Day(cells[0]), Day(cells[1]), Count(cells[4])));
        var origins = published["origins"]!.AsArray().Select(origin => Day((string)origin!)).ToList();

        List<Score> scores = [.. regions.SelectMany(rows => origins.SelectMany(origin => ScoresAt(origin, [.. rows])))];

        var mean = Score.Mean(scores);
        output.WriteLine($"{season}: WIS {mean.Plain.Total}, on the log {mean.Log.Total}, 95 % {mean.Coverage95}");
        Assert.Equal((int)hub["forecasts"]!, scores.Count);
        Assert.InRange(mean.Plain.Total / (double)hub["wis"]!, 0.95, 1.05);
        Assert.InRange(mean.Log.Total / (double)hub["log_wis"]!, 0.95, 1.05);
        Assert.Equal(coverage, mean.Coverage95!.Value, 0.01);
    }

    private static double Count(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Day(string date) => DateOnly.Parse(date, CultureInfo.InvariantCulture).DayNumber;

    private static IEnumerable<Score> ScoresAt(double origin, List<Row> rows)
    {
        var levels = new QuantileLevels(ForecastOptions.HubQuantiles);
        var known = rows.Where(row => row.AsOf <= origin).GroupBy(row => row.Date, (date, revisions) => (date, revisions.Last().Count));
        var baseline = new FlatBaseline([.. known.Order()], step: 7);
        return Enumerable.Range(1, 4).Select(weeks => origin + (7 * weeks))
            .Select(date => levels.Score(baseline.QuantilesAt(date, levels.All), rows.FindLast(row => row.Date == date)!.Count));
    }

    private sealed record Row(double AsOf, double Date, double Count);
}
