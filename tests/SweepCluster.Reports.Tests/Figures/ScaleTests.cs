using CsCheck;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Text;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Figures;

public sealed class ScaleTests
{
    [Fact]
    public void A_share_that_crowds_near_1_gets_a_third_of_the_scale_for_each_nine()
    {
        var values = Samples.Axis("pi_a", 0, 0.999, 1000).Values;
        var scale = Scale.Tight(values, Scale.SpacingFor(values, best: 0.996));

        Assert.Equal(["0", "0.9", "0.99", "0.999"], scale.Ticks.Select(tick => tick.Label.AltText));
        Assert.Equal([0, 0.333, 0.667, 1], scale.Ticks.Select(tick => Math.Round(scale.Position(tick.Value), 3)));
        Assert.Equal(Spacing.Even, Scale.SpacingFor(values, best: 0.5));
    }

    [Fact]
    public void Only_values_that_grow_by_factors_get_a_logarithmic_scale()
    {
        Assert.Equal(Spacing.Logarithmic, Scale.SpacingFor([0.1, 0.001, 0.01], 0.01));
        Assert.Equal(Spacing.Even, Scale.SpacingFor(Samples.Axis("x", 0.01, 5, 500).Values, 1));
    }

    [Fact]
    public void Any_numbers_get_a_few_distinct_ticks_on_a_scale_that_holds_them()
    {
        var numbers = Gen.Select(Gen.Double[-10, 10], Gen.Int[-20, 20], Gen.Int[-12, 3], (digits, power, spread) =>
            new[] { digits * Math.Pow(10, power), (digits + Math.Pow(10, spread)) * Math.Pow(10, power) });
        Gen.Select(numbers, Gen.Enum<Spacing>(), Gen.Int[3, 6]).Sample(
            (values, spacing, ticks) =>
            {
                foreach (var scale in new[] { Scale.FromZero(values), Scale.Round(values), Scale.Tight(values, spacing, 0.03, ticks) })
                {
                    Assert.InRange(scale.Ticks.Count, 2, 11);
                    Assert.Distinct(scale.Ticks.Select(tick => tick.Label));
                    Assert.All(values.Concat(scale.Ticks.Select(tick => tick.Value)), value =>
                        Assert.InRange(scale.Position(value), -1e-4, 1 + 1e-4));
                }
            },
            seed: "0000000000001",
            iter: 5_000,
            threads: 1);
    }

    [Fact]
    public void Any_stretch_of_dates_gets_a_few_ticks()
    {
        var first = new DateOnly(2020, 1, 31);
        foreach (var days in Enumerable.Range(1, 1_200).Concat([3_000, 20_000]))
        {
            Assert.InRange(Scale.Dates(first, first.AddDays(days)).Ticks.Count, 2, 7);
        }
    }

    [Fact]
    public void A_cell_too_narrow_to_see_still_shows_its_low_loss()
    {
        var xs = Enumerable.Range(0, 1000).Select(i => i / 999.0).ToArray();
        var map = new CellMap(xs, [0, 1], [.. xs.Select(_ => double.NaN), .. xs.Select((_, i) => i == 700 ? 1.0 : 9)]);

        var box = Assert.Single(map.AtMost(1));
        Assert.InRange(xs[700], box.Left, box.Right);
        Assert.InRange(box.Right - box.Left, 0.003, 0.007);
        Assert.Equal([new(0, 1, 0.5, 1)], map.AtMost(9));
    }

    [Theory]
    [InlineData(0.99995, "0.99995")]
    [InlineData(0.16317815341031333, "0.1632")]
    [InlineData(67810208, "67,810,208")]
    [InlineData(-2.5, "−2.5")]
    [InlineData(-0.0, "0")]
    [InlineData(7.15e-9, "7.15e−9")]
    [InlineData(double.NaN, "–")]
    public void A_number_is_shown_as_typed_or_else_rounded(double value, string shown) => Assert.Equal(shown, Words.Number(value));
}
