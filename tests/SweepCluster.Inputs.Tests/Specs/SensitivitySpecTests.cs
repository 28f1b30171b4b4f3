using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Specs;

/// <summary>Each case marks the character at which the error must point.</summary>
public sealed class SensitivitySpecTests : IDisposable
{
    private const string Parameters = "[sensitivity.parameters]\n";
    private const string R0 = "r0 = \"Uniform(1, 3)\"\n";

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("»mu = \"Normal(9, 1)\"", "has no lower end. Choose a distribution within the bounds, or truncate this one")]
    [InlineData("»distancing = \"Normal(0.5, 0.1)\"", "\"Normal(0.5, 0.1)\", from = 0, to = 1 }")]
    [InlineData("»distancing = \"Uniform(0, 1.5)\"", "must be at least 0 and at most 1, but Uniform(0, 1.5) reaches 1.5")]
    [InlineData("»r0 = \"Poisson(3)\"", "from = 1 }")]
    [InlineData("r0 = { »distribution = \"Uniform(1, 2)\", from = 3 }", "leave too little")]
    [InlineData("r0 = \"Uniform(»2020-03-01, 2020-04-01)\"", "A formula cannot hold a date")]
    [InlineData("»r0 = { distribution = \"Normal(1, 2)\", from = 3, to = 2 }", "'from' below 'to'")]
    [InlineData("r0 = »{ from = 1, to = 2 }", "distribution = \"Uniform(1, 2)\"")]
    [InlineData("r0 = »2", "a distribution in quotes")]
    [InlineData("»r0 = \"2 * Uniform(1, 2)\"", "needs one distribution")]
    [InlineData("»r0 = \"Uniform(3, 1)\"", "must be below to")]
    [InlineData("r0 = \"Uniform(1, »Uniform(2, 3))\"", "cannot be another distribution")]
    [InlineData("r0 = \"Uniform(1, »gama)\"", "Did you mean 'gamma'?")]
    [InlineData("»r_0 = \"Uniform(1, 3)\"", "Did you mean 'r0'?")]
    [InlineData(R0 + "»gamma = \"Uniform(1, 2 * r0)\"", "depends on r0, which is uncertain too")]
    [InlineData(R0 + "»mu_d = \"Uniform(0, beta)\"", "depends on r0, which is uncertain too")]
    [InlineData("»r0 = \"Uniform(1, gamma)\"\n[grid]\ngamma = [2, 3]", "depends on gamma, which is swept")]
    [InlineData("»" + R0 + "[grid]\nbeta = 2", "r0 has no effect once beta is set")]
    [InlineData("»" + R0 + "[grid]\nr0 = 2", "both in the grid and uncertain")]
    [InlineData(R0 + "[[scenario]]\nname = \"a\"\n»r0 = 2", "is uncertain, so a cannot set it")]
    public void A_mistake_in_an_uncertain_parameter_is_shown_where_it_stands(string entries, string cause) =>
        folder.Refuses(Simulate + Parameters + entries, cause);

    [Theory]
    [InlineData("[sensitivity]\nsamples = »1\n" + Parameters + R0, "100,000,000")]
    [InlineData("[sensitivity]\n»sample = 9\n" + Parameters + R0, "Did you mean 'samples'?")]
    [InlineData("[»sensitivity]\nsamples = 9", "No parameter is uncertain")]
    [InlineData("[random]\n»runs = 9\n" + Parameters + R0, "Set 'samples'")]
    [InlineData("[»sensitivity]\n" + Parameters + R0 + "[grid]\nmu = { from = 0, to = 1, count = 9999 }", "9,999 of them")]
    public void A_mistake_in_the_design_is_shown_where_it_stands(string keys, string cause) => folder.Refuses(Simulate + keys, cause);

    [Fact]
    public void A_fit_cannot_have_a_design() => folder.Refuses(Fit + "[»sensitivity]\nsamples = 9", "a spec with [simulate]");
}
