using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Specs;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Models;

/// <summary>Each case marks the character at which the error must point.</summary>
public sealed class BadRandomModelTests : IDisposable
{
    private const string Model = """
        time = "continuous"

        [parameters]
        beta = 0.5
        gamma = 0.2
        rho = 0.5

        [let]
        noise = "Gamma(shape = dt / 0.01, scale = 0.01) / dt"
        force = "beta * noise * I / 1000"

        [states]
        S = { initial = 990 }
        I = { initial = "Binomial(20, rho)" }
        C = { initial = 0, change = "infection" }

        [transitions]
        infection = { from = "S", to = "I", rate = "force" }
        recovery = { from = "I", rate = "gamma" }

        [events]
        arrival = { at = 3, change = { I = "Poisson(2)" } }

        [outputs]
        cases = { value = "rho * recovery", initial = 0 }
        """;

    private const string Spec = """
        model = "mine.toml"

        [data]
        file = "cases.csv"

        [[region]]
        name = "North"

        [fit]
        loss = "poisson"

        [random]
        particles = 100

        """;

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_check_of_a_sound_spec_says_how_it_is_random()
    {
        folder.Write("mine.toml", Model);

        Assert.Contains(
            "Random: transitions take Euler-multinomial steps of at most 0.25 days, with 100 particles, from seed 1",
            SpecFile.Load(folder.Write("spec.toml", Spec)).Plan);
    }

    [Theory]
    [InlineData("Gamma(shape = dt / 0.01, scale = 0.01)", "»Gamma(1, 2)", "Write Gamma(shape = , scale = ) or Gamma(mean = , sd = ).")]
    [InlineData("scale = 0.01", "»rate = 100", "Gamma has no argument 'rate'")]
    [InlineData("scale = 0.01", "»shape = 1", "shape of Gamma is given twice")]
    [InlineData("Gamma(shape", "»Gamma(mean", "cannot take mean and scale together")]
    [InlineData("Binomial(20, rho)", "»Binomial(20)", "takes two arguments, not 1. Write Binomial(n, p).")]
    [InlineData("Binomial(20, rho)", "»Binomial(n = 20, rho)", "without a name cannot follow")]
    [InlineData("Binomial(20, rho)", "»binomial(20, rho)", "Did you mean 'Binomial'?")]
    [InlineData("Binomial(20, rho)", "»Binomial(20, 3 / 2)", "p of Binomial is 1.5, but must be at least 0 and at most 1")]
    [InlineData("Binomial(20, rho)", "»Binomial(20, 3 * rho)", "With the settings of North, in I, p of Binomial is 1.5")]
    [InlineData("Poisson(2)", "»Uniform(2, 1)", "from of Uniform is 2")]
    [InlineData("beta = 0.5", "beta = \"2 * »Normal(1, 1)\"", "cannot have a draw.")]
    [InlineData("beta = 0.5", "beta = \"2 * »noise\"", "cannot have a draw (through 'noise')")]
    [InlineData("beta = 0.5", "beta = \"»dt\"", "cannot depend on 'dt'")]
    [InlineData("beta = 0.5", "beta = \"»recovery\"", "cannot depend on 'recovery'.")]
    [InlineData("at = 3", "at = \"»Uniform(1, 5)\"", "cannot have a draw")]
    [InlineData("change = \"infection\"", "change = \"infection + »Normal(0, 1)\"", "a change is a rate, so it cannot have a draw.")]
    [InlineData("change = \"infection\"", "change = \"infection + S * »force\"", "cannot have a draw (through 'force')")]
    [InlineData("value = \"rho * recovery\"", "»value = \"Binomial(recovery, rho)\"", "Binomial(recovery * dt, rho) / dt")]
    [InlineData("C = { initial = 0, change = \"infection\" }", "»C = { initial = 0 }", "C has no change, and no transition moves it")]
    [InlineData("to = \"I\"", "to = \"»II\"", "no state 'II'")]
    [InlineData("to = \"I\"", "to = \"»beta\"", "no state 'beta'")]
    [InlineData("to = \"I\"", "»to = \"I + C\"", "must name one state")]
    [InlineData("to = \"I\"", "»to = \"S\"", "from S to itself")]
    [InlineData("to = \"I\"", "»into = \"I\"", "Unknown key 'into'")]
    [InlineData("recovery = { from = \"I\", ", "»recovery = { ", "needs 'from', 'to' or both")]
    [InlineData("recovery = {", "»gamma = {", "already the name of one of the model's parameters")]
    [InlineData("rate = \"gamma\"", "»rate = -1", "The rate of recovery is -1")]
    [InlineData("rate = \"gamma\"", "rate = \"»gamma - 1\"", "the rate of recovery is -0.8")]
    [InlineData("rate = \"gamma\"", "rate = \"2 * »gama\"", "Did you mean 'gamma'?")]
    [InlineData("\n\n[parameters]", "\n»warm_up = 5\n[parameters]", "A random model cannot have a warm_up")]
    public void A_fault_in_the_model_is_placed(string part, string replacement, string cause)
    {
        var marked = Edit(Model, part, replacement);
        folder.Write("mine.toml", marked);

        folder.AssertAt("mine.toml", marked, cause, () => folder.Load(Spec));
    }

    [Theory]
    [InlineData("loss = \"poisson\"", "»loss = \"rms\"", "cannot be the RMS")]
    [InlineData("[fit]\nloss = \"poisson\"", "[»fit]", "cannot be the RMS, which is the default")]
    [InlineData("loss = \"poisson\"", "loss = \"normal\"\nsd = \"1 + »Poisson(2)\"", "Only a model's own formulas can draw")]
    [InlineData("name = \"North\"", "name = \"North\"\nbeta = \"2 * »Normal(1, 1)\"", "cannot have a draw")]
    [InlineData("particles = 100", "particles = »0", "from 2 to 1,000,000")]
    [InlineData("particles = 100", "»step = 0", "above 0")]
    [InlineData("particles = 100", "»particle = 100", "Did you mean 'particles'?")]
    [InlineData("particles = 100", "[»bootstrap]", "Remove [bootstrap]")]
    [InlineData("particles = 100", "[»posterior]\npriors = { beta = { from = 0, to = 1 } }", "cannot have priors or a posterior")]
    [InlineData("particles = 100", "[estimate]\nbeta = { »prior = \"Uniform(0, 1)\" }", "cannot have priors")]
    [InlineData("particles = 100", "[integration]\n»tolerance = 1e-6", "takes fixed ones")]
    [InlineData("particles = 100", "step = 1\n[integration]\n»step = 0.5", "Keep one")]
    [InlineData(
        "particles = 100", "[[scenario]]\nname = \"x\"\nfrom = 2020-03-05\nuntil = 2020-04-01\nbeta = \"»Beta(1, 1)\"", "have a draw")]
    public void A_fault_in_the_spec_is_placed(string part, string replacement, string cause)
    {
        folder.Write("mine.toml", Model);

        folder.Refuses(Edit(Spec, part, replacement), cause);
    }

    [Theory]
    [InlineData("[»random]", "nothing in it is random")]
    [InlineData("[random]\n»particles = 10", "A simulation takes 'runs'")]
    public void A_simulation_refuses_what_would_do_nothing(string more, string cause) => folder.Refuses(Simulate + more, cause);
}
