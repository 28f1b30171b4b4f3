using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Tests.Toml;

public sealed class TomlAdviceTests
{
    [Theory]
    [InlineData("name = United Kingdom", "needs quotes")]
    [InlineData("gamma = 1 / 7", "needs quotes")]
    [InlineData("S = { initial = 1, change = beta * I }", "needs quotes")]
    [InlineData("name = \u201cFrance\u201d", "typographic quotes")]
    [InlineData("r0\u00a0= 2", "special space")]
    [InlineData("lag = \u22121", "a dash")]
    [InlineData("\u03b2 = 0.5", "beyond A to Z")]
    [InlineData("// the grid", "starts with '#'")]
    [InlineData("r0: 2.5", "joined by '='")]
    [InlineData("r0 =  # to do", "value is missing")]
    [InlineData("lockdown = 23/03/2020", "year-month-day")]
    [InlineData("lockdown = 2020-3-23", "year-month-day")]
    [InlineData("lockdown = 2020-23-03", "no such date")]
    [InlineData("r0 = 2,5", "decimal point")]
    [InlineData("population = 67,810,208", "no separator")]
    [InlineData("pi_a = { from = 0, to = .9, step = 0.1 }", "both sides of its point")]
    [InlineData("log = True", "lower case")]
    [InlineData("file = \"data\\cases.csv\"", "forward slashes")]
    [InlineData("name = \"France", "string")]
    [InlineData("[grid", "]")]
    [InlineData("```toml", "Markdown fence")]
    [InlineData("  ~~~", "Markdown fence")]
    public void A_usual_slip_is_explained_on_its_line(string line, string advice)
    {
        var error = Assert.Throws<InputException>(() => TomlFile.Parse("spec.toml", $"model = \"seir\"\n{line}\nlast = 1\n"));

        Assert.True(error.Place.Line == 2 && error.Cause.Contains(advice, StringComparison.Ordinal), error.Message);
    }
}
