using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Tests.Specs;
using static SweepCluster.Inputs.Tests.Specs.SpecFolder;

namespace SweepCluster.Inputs.Tests.Models;

/// <summary>Each case marks the character at which the error must point.</summary>
public sealed class BadModelTests : IDisposable
{
    private const string Model = """
        time = "continuous"

        [parameters]
        beta = 0.5
        gamma = { default = "1 / 7", above = 0 }

        [let]
        infections = "beta * S * I"

        [states]
        S = { initial = "1 - I", change = "-infections" }
        I = { initial = 0.01, change = "infections - gamma * I" }

        [outputs]
        ill = "I"

        [roles]
        peak = "ill"
        """;

    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("beta * S * I", "beta * »* I", "")]
    [InlineData("beta * S * I", "beta »S * I", "")]
    [InlineData("beta * S * I", "beta * S * I »$ 2", "$")]
    [InlineData("beta * S * I", "»sqr(beta)", "Did you mean 'sqrt'?")]
    [InlineData("- gamma * I", "- »gama * I", "Did you mean 'gamma'?")]
    [InlineData("\"beta * S * I\"", "'beta * »s * I'", "'s' is unknown")]
    [InlineData("\"beta * S * I\"", "\"\"\"\nbeta\n  * S \\\n  * »J\"\"\"", "'J' is unknown")]
    [InlineData("\"beta * S * I\"", "\"beta\\t*\\u0020»J\"", "'J' is unknown")]
    [InlineData("\"beta * S * I\"", "\"beta * S * »a\"\na = \"2 * infections\"", "cycle: a -> infections -> a")]
    [InlineData("\"1 / 7\"", "\"1 / »t\"", "cannot depend on 't'")]
    [InlineData("beta = 0.5", "beta = \"2 * »rho\"", "'rho' is unknown")]
    [InlineData("ill = \"I\"", "ill = \"I + »R\"", "'R' is unknown")]
    [InlineData("- gamma * I", "- gamma * »ill", "is an output")]
    [InlineData("beta = 0.5", "beta = 0.5\n»t = 1", "already has a meaning")]
    [InlineData("infections = ", "»beta = 1\ninfections = ", "already the name")]
    [InlineData("gamma = { default = \"1 / 7\", above = 0 }", "»gamma = { min = 2, max = 1 }", "No value of gamma")]
    [InlineData("above = 0", "»abov = 0", "Did you mean 'above'?")]
    [InlineData("{ initial = 0.01, change", "»{ change", "'initial' is missing")]
    [InlineData("[states]", "[»state]", "Did you mean 'states'?")]
    [InlineData("\"continuous\"", "»\"continous\"", "Did you mean 'continuous'?")]
    [InlineData("\"continuous\"", "\"discrete\"\n»step = 0.1", "needs time = \"continuous\"")]
    [InlineData("\"continuous\"", "\"continuous\"\nwarm_up = \"»lead\"", "'lead' is unknown")]
    [InlineData("peak = \"ill\"", "»r_t = \"illl\"", "Did you mean 'ill'?")]
    public void A_mistake_is_shown_with_its_line_and_column(string part, string replacement, string cause)
    {
        var marked = Edit(Model, part, replacement);

        folder.AssertAt("mine.toml", marked, cause, () => Load(marked));
    }

    [Fact]
    public void A_formula_past_the_limit_of_length_is_refused()
    {
        var marked = Edit(Model, "\"beta * S * I\"", $"»\"{string.Join(" + ", Enumerable.Repeat("I", 5_001))}\"");

        folder.AssertAt("mine.toml", marked, "limit of 20,000", () => Load(marked));
    }

    [Fact]
    public void A_formula_past_the_limit_of_nesting_is_refused()
    {
        var deep = $"{new string('(', 1_000)}I{new string(')', 1_000)}";

        var error = Assert.Throws<InputException>(() => Load(Edit(Model, "beta * S * I", deep)));

        Assert.Equal(8, error.Place.Line);
        Assert.Contains($"{Limits.FormulaDepth}", error.Cause, StringComparison.Ordinal);
    }

    private Job Load(string model)
    {
        folder.Write("mine.toml", model);
        return folder.Load(Edit(Simulate, "seir", "mine.toml"));
    }
}
