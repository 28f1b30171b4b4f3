using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Comparing;

public sealed class BacktestCompareTests(BacktestCompareTests.Runs runs) : IClassFixture<BacktestCompareTests.Runs>
{
    [Fact]
    public async Task Backtests_are_ranked_by_their_log_scores_over_the_forecasts_that_they_share()
    {
        var exit = (await runs.SweepAsync("compare", "flat", "rising")).Expect(0);

        var flat = runs.Column("flat", "scores.csv", "log_wis").Average();
        var rising = runs.Column("rising", "scores.csv", "log_wis").Skip(2).Average();
        var rows = exit.Output.Split('\n').Select(row => Regex.Split(row, "  +")).ToArray();
        Assert.Equal(["rising", $"{rising:g4}", "0"], [rows[1][0], rows[1][2], rows[1][4]]);
        Assert.Equal(["flat", $"{flat:g4}"], [rows[2][0], rows[2][2]]);
        Assert.StartsWith($"{flat - rising:g3} ± ", rows[2][4]);
        Assert.Contains("16 scored forecasts in common, from 8 origins. Left out: 2 of rising.", exit.Error);
        Assert.Contains("rising has the lowest log score. It forecast clearly better", exit.Error);
    }

    [Theory]
    [InlineData("rising is a back-test and plain is not", "plain", "rising")]
    [InlineData("plain: This is no back-test", "rising", "plain", "--by", "wis")]
    [InlineData("forecast different quantiles", "rising", "medians")]
    [InlineData("no scored forecast in common", "flat", "first")]
    [InlineData("scored against different outcomes", "rising", "revised")]
    public async Task What_cannot_be_compared_is_refused_with_the_cause(string cause, params string[] arguments)
    {
        var exit = (await runs.SweepAsync(["compare", .. arguments])).Expect(2);

        Assert.Contains(cause, exit.Error);
        Assert.Empty(exit.Output);
    }

    [Fact]
    public void The_baseline_starts_from_the_count_that_was_known_and_is_scored_against_its_last_revision()
    {
        // At the origin the last count stood at 153. It was revised to 163, and the next week had 179.
        Assert.Equal([179], runs.Column("medians", "scores.csv", "outcome").Take(1));
        Assert.Equal([179 - 153], runs.Column("medians", "scores.csv", "baseline_underprediction").Take(1));
    }

    [Fact]
    public void A_hub_gets_the_codes_of_states_and_a_reference_date_one_week_after_the_origin() => Assert.StartsWith(
        "2024-03-23,wk inc flu hosp,0,2024-03-23,01,quantile,0.01,", runs.Lines("rising", "hub/2024-03-23-My-model.csv")[1]);

    [Theory]
    [InlineData("model = \"../up\"", "two parts of 1 to 32")]
    [InlineData("target.deaths = \"wk deaths\"", "There is no series 'deaths'. The series are: bad_cases.")]
    [InlineData("locations = { Ohio = \"39\" }", "The region 'Alabama' has no location code")]
    [InlineData("locations = { Alabama = \"01\", Ohio = \"01\" }", "The location code '01' is given twice")]
    [InlineData("locations = \"iso\"", "must be \"us-fips\" or a table")]
    [InlineData("first_horizon = 2", "must be 0 or 1")]
    public async Task A_fault_in_the_settings_of_a_hub_is_named_at_its_line(string line, string cause)
    {
        runs.WriteSpec("bad", $"[forecast.hub]\n{line}");

        var exit = (await runs.SweepAsync("check", "spec.toml")).Expect(2);

        Assert.Matches($"spec.toml:7.*{Regex.Escape(cause)}", exit.Error);
    }

    /// <summary>Back-tests on weekly counts that grow by a tenth, each of which is first reported 10 too low.</summary>
    public sealed class Runs : IAsyncLifetime
    {
        private static readonly DateOnly Start = new(2024, 1, 6);

        private readonly TempFolder folder = new();

        public async ValueTask InitializeAsync()
        {
            const string Rising = "estimate.rate = { from = 0, to = 0.1 }\n";
            const string Hub = """hub = { model = "My-model", target = "wk inc flu hosp", first_horizon = 0, locations = "us-fips" }""";
            await RunAsync("flat", Origins(11, 8));
            await RunAsync("rising", Rising + Origins(10, 9) + Hub);
            await RunAsync("first", Origins(10, 1));
            await RunAsync("medians", Origins(10, 1) + "quantiles = [0.5]");
            await RunAsync("plain", "");
            await RunAsync("revised", Origins(10, 1), size: 70);
        }

        public Task<SweepExit> SweepAsync(params string[] arguments) => WarmSweep.RunInAsync(folder.Root, arguments);

        public string[] Lines(string name, string file) => File.ReadAllLines(folder.Path(name, file));

        public IEnumerable<double> Column(string name, string file, string column)
        {
            var rows = Array.ConvertAll(Lines(name, file), line => line.Split(','));
            return rows.Skip(1).Select(row => double.Parse(row[Array.IndexOf(rows[0], column)], CultureInfo.InvariantCulture));
        }

        public void WriteSpec(string name, string more)
        {
            folder.Write("model.toml", $$"""
                parameters = { size = {}, rate = 0 }
                outputs.{{name}}_cases = "size * exp(rate * t)"
                """);
            folder.Write("spec.toml", $$"""
                model = "model.toml"
                data = { file = "data.csv", count_column = "y", as_of_column = "as_of", counts = "new" }
                fit.loss = "poisson"
                optimiser = { starts = 2, intervals = false }
                estimate.size = { from = 0.1, to = 100 }
                {{more}}
                """);
        }

        public ValueTask DisposeAsync()
        {
            folder.Dispose();
            return ValueTask.CompletedTask;
        }

        private static string Week(int week) => $"{Start.AddDays(7 * week):O}";

        private static string Origins(int first, int count) =>
            $"[forecast]\nhorizon = 2\norigins = [{string.Join(", ", Enumerable.Range(first, count).Select(Week))}]\n";

        private async Task RunAsync(string name, string more, int size = 63)
        {
            var rows = from week in Enumerable.Range(0, 22)
                       let count = Math.Floor(size * Math.Pow(1.1, week))
                       select $"{Week(week)},{Week(week)},Alabama,{count - 10}\n{Week(week + 1)},{Week(week)},Alabama,{count}\n";
            folder.Write("data.csv", "as_of,date,region,y\n" + string.Concat(rows));
            WriteSpec(name, "report.figures = 0\n" + more);
            (await SweepAsync("run", "spec.toml", "--out", name)).Expect(0);
        }
    }
}
