using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Models;

/// <summary>Delays, knots, weekdays and eigenvalues as files state them. A mark stands where an error must point.</summary>
public sealed class TimeFunctionTests : IDisposable
{
    private const string Model = """
        time = "discrete"

        [indices]
        k = { every = 7 }
        a = 2
        big = 21
        big2 = "big"

        [parameters]
        lag = 5
        "level[k]" = 0
        "both[a, k]" = 0

        [states]
        I = { initial = 1, change = 0 }

        [outputs]
        y = "I"
        """;

    private const string Spec = "model = \"mine.toml\"\n[simulate]\nuntil = 30\n";

    private const string Ages = """
        model = "seir-ages"

        [indices]
        a = ["young", "old"]

        [arrays]
        size = [3000, 1000]
        contacts = [[6, 1], [3, 4]]

        [simulate]
        until = 20

        [grid]

        """;

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("»delayed(I, 5)", "takes a flow and a distribution")]
    [InlineData("»delayed(I)", "takes a flow and a distribution")]
    [InlineData("delayed(I, »Gamma(2, 3))", "needs its arguments named")]
    [InlineData("delayed(I, Exponential(»I))", "cannot depend on 'I'")]
    [InlineData("delayed(»J, Exponential(2))", "'J' is unknown")]
    [InlineData("delayed(I, »Gamma(mean = lag, sd = lag - 6))", "sd of Gamma is -1, but must be above 0")]
    [InlineData("delayed(I, »Uniform(lag, 2))", "must be below to")]
    [InlineData("delayed(I, »Exponential(100 * lag))", "13.5 % of it lies beyond 1,000 steps")]
    [InlineData("delayed(I, »Cauchy(5, 10))", "is too long")]
    [InlineData("interpolate(»lag, t)", "lag is not an array")]
    [InlineData("interpolate(»levl, t)", "Did you mean 'level'?")]
    [InlineData("»interpolate(both, t)", "a and k are free")]
    [InlineData("»interpolate(level[1], t)", "none is free")]
    [InlineData("»largest_eigenvalue(both)", "needs a square matrix")]
    [InlineData("»largest_eigenvalue(level)", "only k is free")]
    [InlineData("»largest_eigenvalue(big - big2)", "no entry below 0")]
    [InlineData("largest_eigenvalue(»I * big * big2)", "more than 20 groups")]
    [InlineData("level[»weekday]", "seven groups")]
    public void A_mistake_in_a_formula_is_shown_at_its_place(string formula, string cause) => Refuses(WithOutput(Model, formula), cause);

    [Theory]
    [InlineData("\"continuous\"", "delayed(I, »Poisson(3))", "needs time = \"discrete\"")]
    [InlineData("\"discrete\"\nunit = \"weeks\"", "»weekday", "no one weekday")]
    [InlineData("\"discrete\"\n»warm_up = \"lag\"", "I", "whole number of steps")]
    public void What_a_kind_of_time_cannot_serve_is_refused(string time, string formula, string cause) =>
        Refuses(WithOutput(Edit(Model, "\"discrete\"", time), formula), cause);

    [Fact]
    public void A_default_cannot_be_delayed() =>
        Refuses(Edit(Model, "lag = 5", "lag = \"»delayed(1, Poisson(2))\""), "cannot depend on 'delayed(...)'");

    [Fact]
    public void A_range_that_reaches_too_long_a_delay_is_refused_only_if_the_run_could_show_it()
    {
        const string Swept = $"{Spec}[grid]\nlag = [5, 500]\n";
        var marked = WithOutput(Model, "delayed(I, »Exponential(lag))");
        folder.Write("mine.toml", marked);

        Assert.NotNull(folder.Load(Swept).Simulation);
        folder.AssertAt("mine.toml", marked, "Exponential(mean = 500) is too long", () => folder.Load(Edit(Swept, "30", "1500")));
    }

    [Theory]
    [InlineData("until = 28", 5)]
    [InlineData("until = 29", 6)]
    [InlineData("until = 29\n[indices]\nk = 3", 3)]
    public void An_index_over_time_reaches_the_end_of_a_simulation(string until, int knots)
    {
        folder.Write("mine.toml", Model);

        Assert.Equal(knots, KnotsOf(folder.Load(Edit(Spec, "until = 30", until))));
    }

    [Theory]
    [InlineData("", 27)]
    [InlineData("end = 2020-09-30\n", 6)]
    public void The_model_of_R_t_has_as_many_knots_as_its_counts_need(string window, int knots)
    {
        var path = Example.Find("rt")!.WriteTo(folder.Path("example"))[0];
        File.WriteAllText(path, Edit(File.ReadAllText(path), "[data]\n", $"[data]\n{window}"));

        var job = SpecFile.Load(path).Job;

        Assert.Equal(knots, KnotsOf(job));
        Assert.Equal(knots, job.Estimate.Count(one => one.Parameter.StartsWith("log_r", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_model_by_age_takes_either_beta_or_R0()
    {
        // The contacts have the eigenvalues 7 and 3, and people are infectious for 4 days.
        Run RunWith(string setting) => Serial.Run(folder.Load(Ages + setting)).Simulation!.Runs[0];

        var (ofBeta, ofR0) = (RunWith("beta = 0.1"), RunWith("r0 = 2.8"));

        Assert.Equal(2.8, ofBeta.R0, 1e-12);
        Assert.Equal(ofBeta.Peak, ofR0.Peak, 1e-8);
        var error = Assert.Throws<InputException>(() => folder.Load(Ages));
        Assert.Contains("needs a value for beta or for r0", error.Cause, StringComparison.Ordinal);
    }

    private static string WithOutput(string model, string formula) => Edit(model, "y = \"I\"", $"y = \"{formula}\"");

    private static int? KnotsOf(Job job) => job.Model.Indices.Single(index => index.Name == "k").Count;

    private void Refuses(string marked, string cause)
    {
        folder.Write("mine.toml", marked);
        folder.AssertAt("mine.toml", marked, cause, () => folder.Load(Spec));
    }
}
