using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Specs;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>Each expected choice is that of release 0.2.1 for the same spec.</summary>
public sealed class StepChoiceTests : IDisposable
{
    private const string Model = """
        time = "continuous"
        parameters = { rate = {}, first = 2 }
        states.X = { initial = "first", change = "rate * X" }

        """;

    private const string Spec = """
        model = "growth.toml"
        grid.rate = [0.1, 0.2]
        data.file = "counts.csv"
        data.count_column = "cases"

        """;

    private readonly SpecFolder folder = new();

    public StepChoiceTests()
    {
        folder.Write("growth.toml", Model);
        folder.Write("counts.csv", "date,day,cases,of\n2020-01-31,0,5,90\n2020-02-29,1,3,90\n2020-03-31,2,8,90\n");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("optimiser.seed = 1", "optimiser")]
    [InlineData("estimate.first = { from = 1, to = 3 }", "estimate")]
    [InlineData("series = [{ output = \"X\" }]", "series")]
    [InlineData("data.time_column = \"day\"", "time_column")]
    [InlineData("data.time_unit = \"days\"\ndata.time_column = \"day\"", "time_unit")]
    [InlineData("data.weeks = \"iso\"", "weeks")]
    [InlineData("data.no_value = -99", "no_value")]
    [InlineData("data.repeats = \"add\"", "repeats")]
    [InlineData("data.sd_column = \"of\"\nfit.loss = \"normal\"", "sd_column")]
    [InlineData("data.trials_column = \"of\"\nfit.loss = \"binomial\"", "trials_column")]
    [InlineData("fit = { loss = \"normal\", sd = 1 }", "sd")]
    [InlineData("fit = { loss = \"normal\", sd_column = \"of\" }", "sd_column")]
    [InlineData("fit = { loss = \"binomial\", trials_column = \"of\" }", "trials_column")]
    [InlineData("fit = { loss = \"negative-binomial\", dispersion = 5 }", "dispersion")]
    [InlineData("region = [{ name = \"all\", first = \"10 * rate\" }]", "first")]
    [InlineData("region = [{ name = \"all\", dispersion = \"10 * rate\" }]\nfit.loss = \"negative-binomial\"", "dispersion")]
    public void A_released_key_still_chooses_adaptive_steps_and_is_named(string more, string key)
    {
        var spec = Load($"{Spec}{more}\ndata.counts = \"current\"");

        Assert.Equal(1e-7, spec.Job.Model.Tolerance);
        Assert.Contains($"adaptive, with a tolerance of 1e-7, because the spec has '{key}' on line 5.", spec.Caution);
        Assert.Contains(spec.Caution, spec.Plan);
    }

    [Theory]
    [InlineData("new", true)]
    [InlineData("Monthly", true)]
    [InlineData("line-list", true)]
    [InlineData("line_list", true)]
    [InlineData("line list", false)]
    [InlineData("daily", false)]
    [InlineData("cumulative", false)]
    [InlineData("current", false)]
    public void Only_the_kinds_of_count_that_chose_adaptive_steps_do_so(string counts, bool isAdaptive)
    {
        var spec = counts.StartsWith("line", StringComparison.Ordinal) ? Edit(Spec, "data.count_column = \"cases\"", "") : Spec;

        Assert.Equal(isAdaptive, Load($"{spec}data.counts = \"{counts}\"").Job.Model.Tolerance is not null);
    }

    [Fact]
    public void No_other_key_chooses_adaptive_steps_whether_it_exists_yet_or_not()
    {
        string[] released = ["time_column", "time_unit", "sd_column", "trials_column", "weeks", "no_value", "repeats"];
        var others = DataSetting.All.Select(setting => setting.Key).Except(released).Select(key => $"data.{key} = \"x\"\n");
        var text = $$"""
            {{string.Concat(others)}}
            fit.chance = "rate"
            forecast.horizon = 4
            random.seed = 1
            bootstrap.seed = 1
            posterior.seed = 1
            region = [{ name = "all", label = "a new kind of text", first = 3 }]
            """;
        var model = Load($"{Spec}data.counts = \"current\"").Job.Model;

        var (chosen, _) = IntegrationSection.Apply(model, Inputs.Toml.TomlFile.Parse("spec.toml", text), isRandom: false);

        Assert.Null(chosen.Tolerance);
    }

    [Theory]
    [InlineData("", "", "fixed, of at most 0.25 days, because neither the spec nor the model chooses. For adaptive ones, set tolerance")]
    [InlineData("", "integration.step = 0.5\noptimiser.seed = 1", "fixed, of at most 0.5 days, because [integration] has 'step'")]
    [InlineData("", "integration.max_steps = 900", "adaptive, with a tolerance of 1e-7, because [integration] has 'max_steps'")]
    [InlineData("tolerance = 2.5e-5", "", "adaptive, with a tolerance of 2.5e-5, because the model chooses them")]
    [InlineData("events.more = { at = 3, change.X = 1 }", "", "because the model has events. For fixed ones")]
    public void The_plan_says_which_steps_are_taken_and_why(string inModel, string inSpec, string expected)
    {
        folder.Write("growth.toml", Model + inModel);

        var spec = Load($"{Spec}data.counts = \"current\"\n{inSpec}");

        Assert.Contains(expected, spec.Plan.Last());
        Assert.Null(spec.Caution);
    }

    [Fact]
    public void A_run_without_a_grid_is_not_told_of_its_adaptive_steps() =>
        Assert.Null(Load(Edit(Spec, "grid.rate = [0.1, 0.2]", "estimate.rate = { from = 0, to = 1 }\ndata.counts = \"current\"")).Caution);

    private SpecFile Load(string spec) => SpecFile.Load(folder.Write("spec.toml", spec));
}
