using SweepCluster.Cli.Terminal;

namespace SweepCluster.Cli.Tests.Terminal;

public sealed class TerminalTextTests
{
    [Theory]
    [InlineData("Côte d’Ivoire, 東京", "Côte d’Ivoire, 東京")]
    [InlineData("\e[2JSpain", @"\u001b[2JSpain")]
    [InlineData("a\r\nb\t", @"a\u000d\u000ab\u0009")]
    [InlineData("\u009b31m\u007f", @"\u009b31m\u007f")]
    [InlineData("\u202eniapS\u2066", @"\u202eniapS\u2066")]
    public void What_would_act_on_the_terminal_is_spelt_out(string text, string shown) => Assert.Equal(shown, SafeText.Line(text));

    [Theory]
    [InlineData(0, "0")]
    [InlineData(99_999, "99,999")]
    [InlineData(100_000, "100 thousand")]
    [InlineData(999_600, "1 million")]
    [InlineData(73_568_000, "73.6 million")]
    [InlineData(1e13, "10 trillion")]
    [InlineData(1e15, "1000 trillion")]
    public void Large_counts_have_three_digits_and_a_word(double count, string text) => Assert.Equal(text, Numbers.Large(count));

    [Theory]
    [InlineData(0.99612, "0.9961")]
    [InlineData(9999.7, "10000")]
    [InlineData(67_810_208, "67810208")]
    [InlineData(-123_456.7, "-123457")]
    [InlineData(7.15e-9, "7.15e-09")]
    [InlineData(1.23456e300, "1.235e+300")]
    [InlineData(double.NaN, "-")]
    public void Rounding_keeps_the_whole_part(double value, string text) => Assert.Equal(text, Numbers.Rounded(value, 4));

    [Fact]
    public void Only_a_finished_sweep_is_at_100_percent() => Assert.Equal(["99 %", "100 %"], [Numbers.Percent(0.9999), Numbers.Percent(1)]);
}
