using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Tests.Reference;

namespace SweepCluster.Engine.Tests.Formulas;

public sealed class FormulaTests
{
    [Theory]
    [InlineData("1 + 2 * 3 - 4 / 8", 6.5)]
    [InlineData("10 - 4 - 3", 3)]
    [InlineData("16 / 4 / 2", 2)]
    [InlineData("2^3^2", 512)]
    [InlineData("-2^2", -4)]
    [InlineData("2^-1 * x", 1.5)]
    [InlineData("1e-3 * 2E3 + .5", 2.5)]
    [InlineData("1 + 1 < x", 1)]
    [InlineData("(x <= 3) + (x >= 4) + (x == 3) + (x != 3) + (x > 3)", 2)]
    [InlineData("1 or 0 and 0", 1)]
    [InlineData("not x < 2", 1)]
    [InlineData("if(x - 3, 0 / 0, 7)", 7)]
    [InlineData("min(5, x, 4) + max(1, 2)", 5)]
    [InlineData("sqrt(abs(-16)) + log(exp(2)) + atan(0)", 6)]
    [InlineData("min(1, 0 / 0)", double.NaN)]
    public void A_formula_has_its_usual_value(string formula, double value) => Assert.Equal(value, Interpreter.Evaluate(formula, _ => 3));

    [Theory]
    [InlineData("1 + * 2", 4)]
    [InlineData("2 x", 2)]
    [InlineData("a < b < c", 6)]
    [InlineData("1 + exq(2)", 4)]
    [InlineData("a + b)", 5)]
    [InlineData("a; b", 1)]
    [InlineData("System.IO.File", 6)]
    public void A_mistake_is_found_at_its_character(string formula, int offset) => Assert.Equal(offset, Refusal(formula).Place.Offset);

    [Theory]
    [InlineData("")]
    [InlineData("(1 + 2")]
    [InlineData("if(1, 2)")]
    [InlineData("exp(1, 2)")]
    [InlineData("1e999")]
    public void An_unfinished_or_impossible_formula_is_refused(string formula) => Assert.NotEmpty(Refusal(formula).Message);

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("2^", "")]
    [InlineData("not ", "")]
    [InlineData("abs(", ")")]
    public void Nesting_past_the_limit_is_refused(string open, string close) =>
        Assert.Contains(
            $"{Limits.FormulaDepth}",
            Refusal($"{string.Concat(Enumerable.Repeat(open, 700))}1{string.Concat(Enumerable.Repeat(close, 700))}").Message);

    [Fact]
    public void Random_text_is_either_read_or_refused_at_a_place_within_it()
    {
        string[] pieces = ["a", "1", "2.5", "e", "(", ")", ",", "+", "-", "*", "^", "<", "=", " ", " and ", "not ", "if", "min", ".", "\n"];
        var (random, read) = (new Random(1), 0);
        for (var round = 0; round < 20_000; round++)
        {
            var text = string.Concat(Enumerable.Range(0, random.Next(1, 10))
                .Select(_ => random.Next(30) == 0 ? $"{(char)random.Next(0x10000)}" : pieces[random.Next(pieces.Length)]));
            try
            {
                Interpreter.Evaluate(text, _ => 1);
                read++;
            }
            catch (JobException fault)
            {
                Assert.InRange(fault.Place.Offset ?? 0, 0, text.Length);
            }
        }

        Assert.InRange(read, 500, 10_000);
    }

    private static JobException Refusal(string formula) =>
        Assert.Throws<JobException>(() => FormulaParser.Parse(formula, new(JobPart.Let)));
}
