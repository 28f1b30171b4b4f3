using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>Specs with named priors.</summary>
public sealed class PriorSpecTests : IDisposable
{
    private const string Pooled = """
        model = "growth.toml"

        [data]
        file = "cases.csv"

        [fit]
        loss = "poisson"

        [grid]
        seed = 2

        [estimate]
        "rate[k]" = { prior = "Normal(mu, tau)" }
        mu = { prior = "Normal(0, 5)", shared = true }
        tau = { from = 0, prior = "Cauchy(0, 5)", shared = true }

        """;

    private const string Mu = "mu = { prior = \"Normal(0, 5)\"";

    private readonly SpecFolder folder = new();

    public PriorSpecTests() => folder.Write("growth.toml", """
        time = "discrete"

        [indices]
        k = 3

        [parameters]
        "rate[k]" = {}
        seed = { above = 0 }

        [states]
        X = { initial = "seed", change = "X * sum(k, rate[k])" }
        """);

    [Fact]
    public void A_prior_turns_the_posterior_on_and_the_names_that_only_priors_use_become_parameters()
    {
        var job = folder.Load(Pooled);

        Assert.NotNull(job.Posterior);
        Assert.Equal(["rate[1]", "rate[2]", "rate[3]", "seed", "mu", "tau"], job.Model.Parameters.Select(parameter => parameter.Name));
        Assert.Equal(new("tau", 0, double.PositiveInfinity) { Prior = "Cauchy(0, 5)", Shared = true }, job.Estimate[^1]);
        Assert.Equal(job.Estimate, Sweep.Decode(Sweep.Create(job).JobBytes).Job.Estimate);
        Assert.DoesNotContain(Sweep.Create(job).Phases, phase => phase.Name is "search" or "estimate" or "intervals");
    }

    [Fact]
    public void A_name_that_only_priors_use_may_be_fixed_or_be_an_array()
    {
        var spec = Edit(Edit(Pooled, "Normal(mu, tau)", "Normal(mu[k], tau * width)"), "mu = {", "\"mu[k]\" = {");

        var job = folder.Load(Edit(spec, "[grid]", "[grid]\nwidth = 2\n\"mu[last]\" = 0"));

        Assert.Equal(["rate[1]", "rate[2]", "rate[3]", "mu[1]", "mu[2]", "tau"], job.Estimate.Select(estimated => estimated.Parameter));
        Assert.Equal(["mu[3]", "seed", "width"], job.Grid.Select(setting => setting.Parameter).Order());
    }

    [Theory]
    [InlineData("[fit]", "[fit]\nlevel = 0.5")]
    [InlineData("[fit]", "[posterior]\nlevel = 0.5\n[fit]")]
    public void Either_table_sets_the_one_level(string part, string replacement)
    {
        var job = folder.Load(Edit(Pooled, part, replacement));

        Assert.Equal((0.5, 0.5), (job.Fit.Level, job.Posterior!.Level));
    }

    [Fact]
    public void The_data_are_not_credited_with_what_limits_do_to_priors()
    {
        folder.Write("flat.toml", "[parameters]\nrate = { min = 0 }\na = 0\nb = 0\n[outputs]\ny = \"rate\"");
        folder.Write("levels.csv", "t,y\n1,4\n2,6\n3,5\n");
        var job = folder.Load("""
            model = "flat.toml"
            data = { file = "levels.csv", time_column = "t", count_column = "y", counts = "current" }
            fit = { loss = "poisson" }
            posterior = { samples = 400, chains = 2, until_mixed = false }

            [estimate]
            rate = { prior = "Gamma(shape = 2, scale = 4)" }
            a = { prior = "Normal(0, 1)" }
            b = { prior = "Normal(a, 0.3)", from = 0 }
            """);

        var fit = Serial.Run(job).Regions[0];

        Assert.Equal([PriorUpdate.Narrowed, PriorUpdate.Unmoved, PriorUpdate.Unmoved], fit.Findings.Select(finding => finding.Update));
        Assert.Contains(fit.Warnings, warning => warning.Message.StartsWith("Limits cut off much", StringComparison.Ordinal));

        // The posterior of a is its prior as sampled. Normal(0, 1) itself gives that interval only 0.6.
        Assert.Equal(0.95, fit.Findings[1].Share, 0.05);
    }

    [Fact]
    public void A_delay_that_outlasts_the_warm_up_of_R_t_is_refused_until_that_is_lengthened()
    {
        const string Spec = """
            model = "rt"

            [simulate]
            until = 7

            [grid]
            first_cases = 100
            generation_mean = 5
            generation_sd = 2
            delay_mean = 40
            delay_sd = 20
            "log_r[k]" = 0

            """;

        var error = Assert.Throws<InputException>(() => folder.Load(Spec));

        Assert.Contains("beyond the warm-up of 70 steps", error.Message, StringComparison.Ordinal);
        Assert.Equal("300", folder.Load(Spec + "[integration]\nwarm_up = 300").Model.WarmUp);
    }

    [Theory]
    [InlineData(Mu, "mu = { prior = \"Normal(»2024-03-12, 3)\"", "cannot hold a date")]
    [InlineData("\"Normal(mu, tau)", "»\"Normal(muu, tau)", "'muu' is unknown")]
    [InlineData("[fit]", "[posterior]\nlevel = »0.9\n[fit]\nlevel = 0.5", "only one level")]
    [InlineData(Mu, "mu = { prior = \"»Poisson(3)\"", "a prior must be continuous")]
    [InlineData(Mu, "mu = { prior = \"»Normel(0, 5)\"", "Did you mean 'Normal'?")]
    [InlineData(Mu, "mu = { prior = \"»Gamma(2, 5)\"", "needs its arguments named")]
    [InlineData(Mu, "mu = { »prior = \"2 * Normal(0, 5)\"", "must be one distribution")]
    [InlineData(Mu, "mu = { prior = \"Normal(»Normal(0, 1), 5)\"", "cannot be a distribution")]
    [InlineData(Mu, "mu = { prior = »3", "a distribution in quotes")]
    [InlineData(Mu, "mu = { prior = \"Normal(»X, 5)\"", "cannot depend on 'X'")]
    [InlineData(Mu, "mu = { prior = \"Normal(0, 1 + »t)\"", "cannot depend on 't'")]
    [InlineData(Mu, "mu = { prior = \"Normal(0, »width)\"", "A new parameter needs a prior in [estimate]")]
    [InlineData(Mu, "mu = { »prior = \"Normal(0, -5)\"", "In the prior of mu, sd of Normal is -5, but must be above 0.")]
    [InlineData(Mu, "mu = { »prior = \"Normal(0, seed - 2)\"", "sd of Normal is 0")]
    [InlineData(Mu, "mu = { »prior = \"Uniform(3, 1)\"", "must be below to")]
    [InlineData(Mu, "mu = { »prior = \"Normal(mu, 5)\"", "The priors form a cycle: mu -> mu.")]
    [InlineData(Mu, "mu = { to = 0, »prior = \"Exponential(tau)\"", "mu is at most 0, which leaves nothing of Exponential(tau)")]
    [InlineData(Mu, "mu = { from = 2, to = 3, »prior = \"Beta(2, 2)\"", "leaves nothing of Beta(2, 2)")]
    [InlineData(Mu, "mu = { from = 100, »prior = \"Normal(0, 5)\"", "leaves next to nothing of Normal(0, 5)")]
    [InlineData(Mu, "mu = { »start = 2, prior = \"Beta(2, 2)\"", "The start of mu")]
    [InlineData(Mu, "mu = { from = 1, »log = true, prior = \"Normal(0, 5)\"", "'log' has no meaning")]
    [InlineData(Mu, "mu = »\"Normal(0, 5)\"\n#", "write { prior = \"Normal(0, 5)\" }")]
    [InlineData("seed = 2", "seed = { »prior = \"Normal(2, 1)\" }", "is not estimated here")]
    [InlineData("seed = 2", "»seed = [1, 2]", "seed is swept, but a fit with priors searches no grid")]
    [InlineData("seed = 2", "seed = 2\n[»bootstrap]", "Its credible intervals take that place")]
    [InlineData("seed = 2", "seed = 2\n[»optimiser]\nstarts = 4", "seeks no optimum")]
    [InlineData("seed = 2", "seed = 2\n[posterior.priors]\n»mu = { from = 0, to = 1 }", "mu has two priors")]
    public void A_fault_in_a_prior_is_named_at_its_place(string part, string marked, string cause) =>
        folder.Refuses(Edit(Pooled, part, marked), cause);

    [Theory]
    [InlineData("loss = \"poisson\"", "", "needs a likelihood")]
    [InlineData("from = 0, ", "", "sd of Normal must be above 0, but tau may be less. Give tau from = 0.")]
    [InlineData("Normal(0, 5)", "Normal(rate[1], 5)", "The priors form a cycle: rate[1] -> mu -> rate[1].")]
    public void A_fault_that_shows_in_the_first_prior_is_named_there(string part, string replacement, string cause) =>
        folder.Refuses(Edit(Edit(Pooled, part, replacement), "{ prior = \"Normal(mu", "{ »prior = \"Normal(mu"), cause);

    [Fact]
    public void The_first_element_of_a_random_walk_needs_a_prior_of_its_own() =>
        folder.Refuses(Edit(Pooled, "Normal(mu, tau)", "Normal(mu + rate[»k - 1], tau)"), "k - 1 is out of range");

    [Fact]
    public void The_prior_of_a_shared_parameter_names_nothing_that_is_a_regions_own()
    {
        var spec = Edit(Pooled, Mu, "mu = { »prior = \"Normal(0, seed)\"");

        folder.Refuses(Edit(spec, "seed = 2", "") + "seed = { from = 1, to = 2 }", "seed, of which each region has its own");
        folder.Refuses($"{spec}[[region]]\nname = \"North\"\n[[region]]\nname = \"South\"\nseed = 3", "seed, which South sets");
    }

    [Fact]
    public void The_same_holds_for_a_density_that_is_written_out() => folder.Refuses(
        Edit(Pooled, "seed = 2", "") + """
            seed = { from = 1, to = 2, shared = true }
            [posterior.priors]
            seed = { from = 1, to = 2, »density = "exp(rate[1] * seed)" }
            """,
        "rate[1], of which each region has its own");

    [Fact]
    public void A_random_model_with_a_prior_is_refused()
    {
        var model = File.ReadAllText(folder.Path("growth.toml"));
        folder.Write("growth.toml", Edit(model, "initial = \"seed\"", "initial = \"Poisson(seed)\""));

        folder.Refuses(Edit(Pooled, "{ prior = \"Normal(mu", "{ »prior = \"Normal(mu"), "A random model cannot have priors");
    }

    [Fact]
    public void A_parameter_with_a_prior_must_be_estimated() =>
        folder.Refuses(Edit(Edit(Pooled, "seed = 2", "seed = 2\nmu = 1"), Mu, $"»{Mu}"), "mu is both in the grid and estimated");

    public void Dispose() => folder.Dispose();
}
