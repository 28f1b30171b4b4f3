using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>North has daily counts from 1 to 10 March 2020, and South from the 3rd to the 12th.</summary>
public sealed class ForecastSpecTests : IDisposable
{
    private const string Model = """
        time = "discrete"
        parameters = { rate = { default = 0.1 }, first = { default = 2 } }
        states.X = { initial = "first", change = "rate * X" }
        outputs.cases = "X"

        """;

    private const string Knots = """
        time = "discrete"
        indices.k = { every = 3 }
        parameters."rate[k]" = { default = 0.1 }
        states.X = { initial = 2, change = "interpolate(rate, 1 + t / 3) * X" }
        outputs.cases = "X"
        """;

    private const string Spec = """
        model = "growth.toml"
        data.file = "cases.csv"
        fit.loss = "poisson"
        grid.rate = [0.1, 0.2]

        """;

    private readonly SpecFolder folder = new();

    public ForecastSpecTests() => folder.Write("growth.toml", Model);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Without_origins_all_data_are_fitted_once()
    {
        var job = folder.Load($"{Spec}forecast = {{ horizon = 2, quantiles = [0.9, 0.1], paths = 5, seed = 7 }}");

        Assert.Equal((2, null, 5, 7L), (job.Forecast!.Horizon, job.Forecast.Origin, job.Forecast.Paths, job.Forecast.Seed));
        Assert.Equal([0.1, 0.9], job.Forecast.Quantiles);
        Assert.Null(job.Backtest);
        Assert.All(job.Regions, region => Assert.Equal(10, region.Observations.Count));
    }

    [Theory]
    [InlineData("2020-03-05", "05")]
    [InlineData("[2020-03-08, \"2020-03-05\"]", "05 08")]
    [InlineData("{ from = 2020-03-05, to = 2020-03-07 }", "05 06 07")]
    [InlineData("{ from = 2020-03-05, to = 2020-03-10, step = 2 }", "05 07 09")]
    public void Origins_are_one_date_or_a_list_or_a_range(string origins, string days) =>
        Assert.Equal(days, Origins(folder.Load($"{Spec}forecast.origins = {origins}")).Replace("2020-03-", ""));

    [Theory]
    [InlineData("week-ending", "01-04 01-11 01-18 01-25", "2020-01-11", "2020-01-11 2020-01-18 2020-01-25")]
    [InlineData("monthly", "01-01 02-01 03-01 04-01", "2020-02-29", "2020-02-29 2020-03-31 2020-04-30")]
    public void A_range_takes_the_step_of_the_data(string counts, string dates, string from, string expected)
    {
        folder.Write("cases.csv", $"date,cases\n{string.Concat(dates.Split(' ').Select(date => $"2020-{date},5\n"))}");

        var job = folder.Load($"{Spec}data.counts = \"{counts}\"\nforecast.origins = {{ from = {from}, to = {expected[^10..]} }}");

        Assert.Equal(expected, Origins(job));
    }

    [Fact]
    public void Numbered_origins_and_outcomes_are_in_the_unit_of_the_model()
    {
        folder.Write("cases.csv", "as_of,week,cases\n1,1,5\n2,2,3\n3,2,4\n3,3,9\n");
        var data = "data.time_column = \"week\"\ndata.time_unit = \"weeks\"\ndata.as_of_column = \"as_of\"\n";

        var job = folder.Load($"{Spec}{data}forecast.origins = {{ from = 14, to = 21 }}");

        Assert.Equal("14 21", Origins(job));
        Assert.Equal([5, 3], job.Backtest!.Earlier[0].Regions[0].Measurements[0].Select(one => one.Value));
        Assert.Equal("7=5 14=4 21=9", Outcomes(job));
    }

    /// <param name="table">An @ is "2020-03-", and the origin is the 2nd.</param>
    [Theory]
    [InlineData("date,new cases|@01,5|@02,3|@03,4|@05,1", "end = 2020-03-02", "01=5 02=3 03=4 05=1")]
    [InlineData("date,new cases|@01,5|@02,3|@03,4", "shift_days = 1", "01=5 02=3 03=4")]
    [InlineData("date,new cases|@01,5|@02,3|@03,4|@05,1", "compare = \"cumulative\"", "01=5 02=8 03=12")]
    [InlineData("date,total cases|@01,5|@02,8|@03,12|@05,20|@06,21", "counts = \"cumulative\"", "01=5 02=3 03=4 06=1")]
    [InlineData("date,cases|2020-02-17,2|2020-02-24,5|@02,3", "counts = \"week-starting\"", "2020-02-23=2 01=5 08=3")]
    [InlineData("as_of,date,new cases|@02,@01,5|@02,@02,3|@09,@02,4|@09,@03,6", "as_of_column = \"as_of\"", "01=5 02=4 03=6")]
    public void Outcomes_are_the_latest_counts_as_a_fit_would_have_them(string table, string setting, string expected)
    {
        folder.Write("cases.csv", table.Replace("@", "2020-03-").Replace('|', '\n'));

        var job = folder.Load($"{Spec}data.{setting}\nforecast.origins = 2020-03-02");

        Assert.Equal(expected, Outcomes(job).Replace("2020-03-", ""));
        Assert.Equal(setting.StartsWith("compare", StringComparison.Ordinal) ? [0] : [], job.Forecast!.RunningTotals);
    }

    [Fact]
    public void Regions_and_origins_with_too_few_data_are_skipped_with_their_reasons()
    {
        var spec = Edit(Spec, "grid.rate = [0.1, 0.2]", "estimate = { rate = { from = 0, to = 1 }, first = { from = 1, to = 9 } }");
        var origins = "forecast.origins = [2020-02-01, 2020-03-01, 2020-03-02, 2020-03-03, 2020-03-04, 2020-09-01]";

        var read = SpecFile.Load(folder.Write("spec.toml", $"{spec}region = [{{ name = \"North\" }}, {{ name = \"South\" }}]\n{origins}"));

        var backtest = read.Job.Backtest!;
        Assert.Equal("2020-03-02 2020-03-03 2020-03-04", Origins(read.Job));
        Assert.Equal(["North", "South"], read.Job.Regions.Select(region => region.Name));
        Assert.Equal([new("South", "The data have no row of it yet.")], backtest.Earlier[0].Skipped);
        Assert.Equal([new("South", "It has more parameters to fit (2) than observations (1).")], backtest.Earlier[1].Skipped);
        Assert.All(
            backtest.Skipped.Zip(["Nothing in the file was known on 2020-02-01", "more parameters", "too long before the origin"]),
            pair => Assert.Contains(pair.Second, pair.First.Reason, StringComparison.Ordinal));
        Assert.Equal(3, read.Warnings.Count);
        Assert.Contains(read.Plan, line => line.Contains("from 3 origins, 2020-03-02 to 2020-03-04", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("date,cases|@01,1|@02,2|@03,9|@04,3|@05,1|@06,4|@07,2", "", "never fall")]
    [InlineData("date,cases|@01,-1|@02,-2|@03,9|@07,2", "data.start = 2020-03-01\ndata.counts = \"daily\"", "only negative counts")]
    [InlineData(
        "date,new cases,new deaths|@01,1,|@02,2,|@03,9,1|@04,3,1",
        "series = [{ output = \"cases\" }, { output = \"X\", measure = \"deaths\" }]",
        "has no observations")]
    public void An_origin_whose_rows_are_not_enough_to_go_on_is_skipped(string table, string more, string reason)
    {
        folder.Write("cases.csv", table.Replace("@", "2020-03-").Replace('|', '\n'));

        var job = folder.Load($"{Spec}{more}\nforecast.origins = [2020-03-02, 2020-03-07]");

        Assert.Contains(reason, Assert.Single(job.Backtest!.Skipped).Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("prior = \"Normal(0, 1)\"", "", 5)]
    [InlineData("prior = \"Normal(0, 1)\"", "forecast.horizon = 6", 7)]
    [InlineData("prior = \"Normal(0, 1)\"", "forecast = { horizon = 4, origins = 2020-03-06 }", 4)]
    [InlineData("prior = \"Normal(0, 1)\"", "forecast = { horizon = 5, origins = 2020-03-06 }", 5)]
    [InlineData("from = 0, to = 1", "forecast.horizon = 6", 5)]
    public void Knots_with_a_prior_reach_the_end_of_the_horizon(string estimate, string forecast, int knots)
    {
        folder.Write("growth.toml", Knots);
        var spec = Edit(Spec, "grid.rate = [0.1, 0.2]", $"estimate.rate = {{ {estimate} }}\ndata.start = 2020-03-01");

        Assert.Equal(knots, folder.Load(spec + forecast).Estimate.Count);
    }

    [Theory]
    [InlineData("forecast.horizon = »0", "'horizon' must be from 1 to")]
    [InlineData("forecast.horizon = »100000", "'horizon' must be from 1 to")]
    [InlineData("forecast.»horizons = 4", "Did you mean 'horizon'?")]
    [InlineData("forecast.quantiles = [0.5, »95]", "between 0 and 1")]
    [InlineData("forecast.quantiles = [0.5, »0.5]", "given twice")]
    [InlineData("forecast.quantiles = »[]", "is empty")]
    [InlineData("forecast.origins = »[]", "is empty")]
    [InlineData("forecast.origins = [2020-03-05, »2020-03-05]", "given twice")]
    [InlineData("forecast.origins = [»5]", "must be a date")]
    [InlineData("forecast.origins = { from = 2020-03-05, to = »2020-03-01 }", "before they start")]
    [InlineData("forecast.origins = { from = 2020-03-05, to = 2020-03-09, step = »0 }", "'step' must be from 1")]
    [InlineData("forecast.origins = »{ from = 2020-03-05, to = 2030-03-05 }", "1,000 origins at most")]
    [InlineData("forecast.origins = »[2019-03-05]", "Every origin is skipped. At 2019-03-05: cases.csv: Nothing")]
    [InlineData("forecast.origins = 2020-03-05\nregion = [{ name = »\"Sout\" }]", "Did you mean 'South'?")]
    [InlineData("forecast.origins = 2020-03-02\nregion = [{ name = \"South\" }, { name = \"North\", first = \"»no\" }]", "'no'")]
    [InlineData("forecast.horizon = 1\nseries = [{ output = \"cases\" }, { output = \"X\", »shift_days = 1 }]", "the same 'shift_days'")]
    public void A_fault_is_named_at_its_place(string marked, string cause) => folder.Refuses(Spec + marked, cause);

    [Fact]
    public void A_fault_that_only_an_earlier_origin_has_names_it()
    {
        folder.Write("growth.toml", Knots);
        var spec = Edit(Spec, "grid.rate", "grid.»\"rate[4]\"");

        folder.Refuses($"{spec}forecast = {{ horizon = 1, origins = [2020-03-03, 2020-03-10] }}", "At the origin 2020-03-03: '4' is not");
    }

    [Fact]
    public void Counts_out_of_trials_are_forecast_and_scored_as_shares()
    {
        folder.Write("growth.toml", Model.Replace("\"X\"", "\"rate\"", StringComparison.Ordinal));
        folder.Write("tests.csv", "date,cases,tests\n2020-03-01,21,100\n2020-03-02,38,200\n2020-03-03,20,100\n2020-03-04,180,900\n");
        var spec = Edit(Edit(Spec, "\"cases.csv\"", "\"tests.csv\"\ndata.trials_column = \"tests\""), "poisson", "binomial");

        var scored = Assert.Single(Serial.Run(folder.Load($"{spec}forecast = {{ horizon = 1, origins = 2020-03-03 }}")).Forecast!.Scores);

        Assert.Equal(0.2, scored.Outcome);
        Assert.Equal(0.2, scored.Step.Quantiles[11], 0.02);
        Assert.Equal(0.2, scored.BaselineQuantiles[11]);
    }

    [Fact]
    public void Days_with_few_or_no_trials_do_not_set_those_of_the_forecast()
    {
        folder.Write("growth.toml", Model.Replace("\"X\"", "\"rate\"", StringComparison.Ordinal));
        var rows = "21,100 38,200 20,100 0,0 1,2".Split(' ').Select((row, day) => $"2020-03-0{day + 1},{row}\n");
        folder.Write("tests.csv", $"date,cases,tests\n{string.Concat(rows)}");
        var spec = Edit(Edit(Spec, "\"cases.csv\"", "\"tests.csv\"\ndata.trials_column = \"tests\""), "poisson", "binomial");

        var job = folder.Load($"{spec}forecast.horizon = 1");

        Assert.Contains(job.Regions[0].Warnings, warning => warning.Contains("1 count is out of 0 trials", StringComparison.Ordinal));
        Assert.Equal(0.2, Serial.Run(job).Forecast!.Forecasts[0].Steps[0].Quantiles[11], 0.02);
    }

    [Fact]
    public void A_simulation_cannot_forecast() => folder.Refuses($"{Simulate}[»forecast]\norigins = 2020-03-05", "fits nothing");

    private static string Origins(Job job) => string.Join(' ', job.Backtest!.Earlier.Append(job).Select(one => one.Forecast!.Origin));

    private static string Outcomes(Job job) =>
        string.Join(' ', Assert.Single(job.Backtest!.Outcomes).Values.Select(one => $"{one.Date}={one.Value}"));
}
