using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Testing;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>Specs with estimates, several series and numbered times.</summary>
public sealed class SeriesSpecTests : IDisposable
{
    private const string Numbered = """
        model = "decay.toml"

        [data]
        file = "numbered.csv"
        time_column = "week"
        counts = "current"

        [[series]]
        output = "X"
        count_column = "x"
        loss = "normal"
        sd = "error"

        [[series]]
        output = "share"
        count_column = "positive"
        loss = "binomial"
        trials_column = "tested"

        [estimate]
        rate = { from = 0.01, to = 2, log = true, start = 0.5, shared = true }
        first = { from = 1, to = 100 }
        error = { from = 0.1, to = 10 }

        """;

    private const string Dated = """
        model = "decay.toml"

        [data]
        file = "cases.csv"
        counts = "current"

        [fit]
        output = "X"

        [grid]
        first = [1, 2]
        rate = 0.1

        """;

    private readonly SpecFolder folder = new();

    public SeriesSpecTests()
    {
        folder.Write("decay.toml", """
            time = "continuous"
            unit = "weeks"
            parameters = { rate = { min = 0 }, first = { above = 0 } }
            states.X = { initial = "first", change = "-rate * X" }
            outputs.share = "X / first"
            """);
        folder.Write("numbered.csv", """
            region,week,x,positive,tested,blank,many
            A,0,50,,,,
            A,0.5,40,8,10,,11
            A,0.5,42,,,,
            A,3,9,2,10,,1
            B,1,20,,,,
            B,2,11,,,,
            B,4,3,,,,
            """);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_series_keeps_its_own_times_and_a_region_may_lack_one()
    {
        var job = folder.Load(Numbered);

        Assert.Equal([new("X", LossKind.Normal) { Sd = "error" }, new("share", LossKind.Binomial)], job.Series);
        Assert.Equal([new(0, 50), new(0.5, 40), new(0.5, 42), new(3, 9)], job.Regions[0].Measurements[0]);
        Assert.Equal([new(0.5, 8) { Trials = 10 }, new(3, 2) { Trials = 10 }], job.Regions[0].Measurements[1]);
        Assert.Empty(job.Regions[1].Measurements[1]);
        Assert.Equal(new("rate", 0.01, 2) { LogScale = true, Start = 0.5, Shared = true }, job.Estimate[0]);
        Assert.Equal(0, job.Model.Parameters.Single(parameter => parameter.Name == "error").Above);
    }

    [Fact]
    public void Times_in_another_unit_are_turned_into_the_models()
    {
        var job = folder.Load(Edit(Numbered, "[data]", "[data]\ntime_unit = \"days\""));

        Assert.Equal([1.0 / 7, 2.0 / 7, 4.0 / 7], job.Regions[1].Measurements[0].Select(value => value.Time));
    }

    [Fact]
    public void Dated_series_from_two_files_count_from_the_earliest_start()
    {
        folder.Write("early.csv", "region,date,seen\nnorth,2020-02-28,4\nnorth,2020-03-05,6\n");
        const string Series = "[[series]]\n[[series]]\nname = \"early\"\nfile = \"early.csv\"\ncount_column = \"seen\"\n";

        var regions = folder.Load(Dated + Series).Regions;

        var north = regions.Single(region => region.Name == "North");
        Assert.Equal(new(2020, 2, 28), north.Start);
        Assert.Equal(new(2, 2), north.Measurements[0][0]);
        Assert.Equal([new(0, 4), new(6, 6)], north.Measurements[1]);
        Assert.Contains(
            "It has no value of early", string.Concat(regions.Single(region => region.Name == "South").Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_region_may_set_a_formula_and_a_projection_may_have_numbers()
    {
        const string More = """
            [[region]]
            name = "A"
            [[region]]
            name = "B"
            first = "100 * rate"
            [[scenario]]
            name = "slower"
            from = 4
            until = 8.5
            rate = "rate / 2"
            [optimiser]
            starts = 7
            seed = 3
            """;

        var job = folder.Load(Numbered + More);

        Assert.Equal([new("first", "100 * rate")], job.Regions[1].Formulas);
        Assert.Equal((4, 8.5), (job.Projections[0].FromTime, job.Projections[0].UntilTime));
        Assert.Equal(new() { Starts = 7, Seed = 3 }, job.Optimiser);
    }

    [Theory]
    [InlineData("{ from = 1, to = 3, step = 1 }", true)]
    [InlineData("[1, 2, 3, 4, 5]", false)]
    [InlineData("{ from = 2020-03-05, to = 2020-03-12, step = 1 }", false)]
    public void Only_a_range_of_numbers_is_refined_between_its_values(string axis, bool isRange) =>
        Assert.Equal(isRange, folder.Load(Edit(Dated, "[1, 2]", axis)).Grid[0].IsRange);

    [Theory]
    [InlineData("", null, null)]
    [InlineData("[optimiser]", null, ModelDefinition.UsualTolerance)]
    [InlineData("[[series]]", null, ModelDefinition.UsualTolerance)]
    [InlineData("[[series]]\n[integration]\nstep = 0.1", 0.1, null)]
    [InlineData("[integration]\ntolerance = 1e-5", null, 1e-5)]
    public void Steps_are_adaptive_where_a_spec_has_a_key_that_fixed_steps_never_had(string more, double? step, double? tolerance)
    {
        var model = folder.Load(Dated + more).Model;

        Assert.Equal((step, tolerance), (model.Step, model.Tolerance));
    }

    [Theory]
    [InlineData("time = \"continuous\"\nstates.X = { initial = \"-first\", change = \"rate\", can_be_negative = true }")]
    [InlineData("outputs.X = \"rate * t - first\"")]
    public void A_state_may_be_negative_and_a_model_may_have_none(string equations)
    {
        folder.Write("decay.toml", $"{equations}\nparameters = {{ rate = {{}}, first = {{}} }}");
        int[] counts = [2, 3, 1, 6, 9, 7, 15, 14, 22, 19];

        var best = Serial.Run(folder.Load($"{Dated}[integration]\ntolerance = 1e-9")).Regions[0].Best;

        Assert.Equal(Math.Sqrt(counts.Select((count, day) => Math.Pow(count - (0.1 * day) + 1, 2)).Average()), best.Loss, 9);
    }

    [Theory]
    [InlineData("loss = \"binomial\"\ntrials_column = \"tested\"", "»loss = \"rms\"", "RMS cannot be added")]
    [InlineData("[estimate]", "[[»series]]\noutput = \"X\"\ncount_column = \"blank\"\nloss = \"poisson\"\n[estimate]", "no observations")]
    [InlineData("[estimate]", "[[region]]\nname = \"A\"\n»rate = 1\n[estimate]", "is shared")]
    [InlineData("[estimate]", "[[region]]\nname = \"A\"\nfirst = \"2 * »rat\"\n[estimate]", "Did you mean 'rate'?")]
    [InlineData("[estimate]", "[[region]]\nname = \"A\"\nfirst = »\"23/03/2020\"\n[estimate]", "a date such as")]
    [InlineData("[estimate]", "[[region]]\nname = \"A\"\nfirst = »2020-03-23\n[estimate]", "times are numbers")]
    [InlineData("[estimate]", "[[region]]\nname = »\"C\"\n[estimate]", "'C'")]
    [InlineData("error = { from = 0.1, to = 10 }", "»error = { from = 0.1, to = 10 }\n[grid]\nerror = 3", "both in the grid and estimated")]
    [InlineData("[estimate]", "[integration]\nstep = 1\n»tolerance = 1e-6\n[estimate]", "Keep one")]
    [InlineData("[estimate]", "[integration]\ntolerance = »2\n[estimate]", "from 1e-13 to 0.01")]
    [InlineData("[estimate]", "[[scenario]]\nname = \"a\"\nfrom = 2020-03-01\n»until = 2020-03-09\n[estimate]", "needs numbers too")]
    [InlineData("output = \"share\"", "»output = \"shar\"", "Did you mean 'share'?")]
    [InlineData("sd = \"error\"", "sd = \"error + »frist\"", "Did you mean 'first'?")]
    [InlineData("loss = \"normal\"\nsd = \"error\"", "loss = »\"normal\"", "needs a standard deviation")]
    [InlineData("loss = \"normal\"\nsd", "loss = \"poisson\"\n»sd", "means nothing to")]
    [InlineData("loss = \"binomial\"\ntrials_column = \"tested\"", "loss = »\"binomial\"", "trials_column")]
    [InlineData("{ from = 1, to = 100 }", "»5", "needs a range")]
    [InlineData("{ from = 1, to = 100 }", "{ from = 1, to = 100, »step = 1 }", "has no grid")]
    [InlineData("{ from = 1, to = 100 }", "{ from = 1, to = 100, »start = 0 }", "must lie from 1 to 100")]
    public void A_mistake_is_shown_where_it_stands(string part, string replacement, string cause) =>
        folder.Refuses(Edit(Numbered, part, replacement), cause);

    [Fact]
    public void Without_intervals_a_fit_gives_its_estimate_alone()
    {
        var whole = Serial.Run(folder.Load($"{Numbered}[optimiser]\nstarts = 4"));
        var alone = Serial.Run(folder.Load($"{Numbered}[optimiser]\nstarts = 4\nintervals = false"));

        Assert.Equal(whole.TotalLoss!.Value, alone.TotalLoss!.Value, 0.01);
        Assert.NotEmpty(whole.Regions[0].Estimate!.Intervals);
        Assert.All(alone.Regions, region => Assert.Empty(region.Estimate!.Intervals));
    }

    [Fact]
    public void More_parameters_than_observations_are_refused()
    {
        folder.Write("numbered.csv", "region,week,x,positive,tested\nA,1,5,1,2\n");

        folder.Refuses($"{Numbered}[[»region]]\nname = \"A\"", "more parameters to fit (3) than observations (2)");
    }

    [Fact]
    public void A_count_above_its_trials_is_refused_at_its_row()
    {
        var error = Assert.Throws<InputException>(() => folder.Load(Edit(Numbered, "\"positive\"", "\"many\"")));

        Assert.Equal((folder.Path("numbered.csv"), 3), (error.Place.File, error.Place.Line));
    }
}
