using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Reports.Text;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Figures;

/// <summary>A figure's axes and caption say what it draws.</summary>
public sealed class CaptionTests
{
    [Theory]
    [InlineData(7, true)]
    [InlineData(3, true)]
    [InlineData(1, false)]
    public void The_axis_says_when_counts_of_several_days_are_drawn_as_daily_means(int days, bool areMeans)
    {
        var daily = Samples.Region("Town", 1);
        var counts = daily.Observations.Skip(1).Chunk(days).Where(span => span.Length == days)
            .Select(span => new Observation(span[^1].Day, span.Sum(count => count.Count), days));
        var result = Serial.Run(Samples.Job(steps: 5) with
        {
            Regions = [daily with { Observations = [.. counts] }],
            Projections = [new("easing", new(2020, 4, 25), new(2020, 5, 10), [new("drop", "drop / 2")])],
        });

        Assert.All([Named(result, "town-fit"), Named(result, "town-projection-cases")], figure =>
        {
            Assert.Equal(areMeans, figure.Svg.Source.Contains(">cases, mean per day<", StringComparison.Ordinal));
            Assert.Equal(areMeans, figure.Caption.PlainText.Contains("drawn as its mean per day", StringComparison.Ordinal));
            Assert.Contains("paler", figure.Caption.PlainText, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData("cases", "fit", 0, 9_000, "A band runs off the top, to 9,000.")]
    [InlineData("cases", "fit", -250, 900, "A band runs off the bottom, to -250.")]
    [InlineData("r_t", "curve-r_t", 0, 40, "A band runs off the top, to 40.")]
    [InlineData("infected", "curve-infected", 0, 1.06, "A band runs off the top, to 106 %.")]
    [InlineData("infected", "curve-infected", 0, 1, null)]
    public void A_band_that_runs_off_the_axis_is_noted(string output, string figure, double low, double high, string? note)
    {
        Curve Widened(Curve curve) => curve.Output == output ? curve with { Low = [0, 0, 0, low], High = [0, 0, 0, high] } : curve;
        var result = MadeUp.Fit("a").With(region => region with { Curves = [.. region.Curves.Select(Widened)] });

        var caption = Named(result, $"a-{figure}").Caption.PlainText;

        Assert.Equal(note ?? "", Regex.Match(caption, "A band runs off.*").Value);
    }

    [Fact]
    public void A_band_that_runs_off_one_panel_of_an_array_is_noted()
    {
        Curve Element(string name, double high) => new(name, default, [1, 2], [0, 0], [2, high]) { Times = [0, 1] };
        var result = MadeUpEstimate.Of(regions: 1)
            .With(region => region with { Curves = [.. region.Curves, Element("x[a]", 3), Element("x[b]", 70)] });
        var model = result.Job.Model with { Outputs = [.. result.Job.Model.Outputs, new("x[a]", "1"), new("x[b]", "1")] };

        var figure = Named(result with { Job = result.Job with { Model = model } }, "town-1-curve-x");

        Assert.EndsWith("A band runs off the top, to 70.", figure.Caption.PlainText, StringComparison.Ordinal);
    }

    [Fact]
    public void The_residuals_that_are_not_judged_are_grey_and_the_run_in_the_caption_is_that_of_the_others()
    {
        var result = Serial.Run(Samples.Job(regions: 1, steps: 5) with { Regions = [WithFewCases()] });

        var figure = Named(result, "town-residuals");

        var (above, below, grey) = (Bars("d55e00"), Bars("0072b2"), Bars("c9cfd6"));
        var signs = string.Concat(above.Concat(below).Order().Select(left => above.Contains(left) ? '+' : '-'));
        var longest = Regex.Matches(signs, @"\++|-+").Max(run => run.Length);
        Assert.Equal(50, signs.Length + grey.Count);
        Assert.True(grey.Min() < above.Concat(below).Min());
        Assert.Contains($"Up to {longest} of the coloured bars in a row", figure.Caption.PlainText, StringComparison.Ordinal);

        // The left edges in the last shape of a colour, since the key comes first.
        List<double> Bars(string colour)
        {
            var shape = Regex.Matches(figure.Svg.Source, $"d=\"([^\"]*)\" fill=\"#{colour}\"")[^1].Groups[1].Value;
            return [.. Regex.Matches(shape, @"(?<=M)[\d.]+").Select(left => double.Parse(left.Value, CultureInfo.InvariantCulture))];
        }
    }

    [Theory]
    [InlineData(2, false, "Up to 2 bars in a row lie on one side.")]
    [InlineData(4, false, "Up to 2 bars in a row lie on one side. The test for misfit refits with each residual weighed")]
    [InlineData(3, true, "Up to 2 bars in a row lie on one side. The test for misfit looks at the new counts, and finds 3")]
    public void A_run_that_the_test_counts_otherwise_than_the_figure_shows_is_explained(int tested, bool areTotals, string sentences)
    {
        var series = MadeUpEstimate.Of().Regions[0].Series[0] with { Residuals = new(1, 0, false, tested, areTotals) };

        Assert.Contains(sentences, ResidualPattern.Describe(series), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(4.556e-7, 0, 0.2, "0")]
    [InlineData(-3e-9, -0.5, 0.5, "0")]
    [InlineData(4.556e-7, 1e-8, 0.2, "4.556e−7")]
    [InlineData(4.556e-7, 0, 2e-6, "4.556e−7")]
    [InlineData(50, 0, 1e9, "50")]
    [InlineData(0.99999999999, 0.5, 1, "1")]
    public void A_value_is_printed_without_the_optimisers_noise(double value, double low, double high, string text) =>
        Assert.Equal(text, Words.Fitted(value, new("x", low, high)));

    [Fact]
    public void An_interval_whose_ends_only_rounding_parts_is_one_value() =>
        Assert.Equal("0.3", Words.FittedRange(new("x", 0.3, 0.1 + 0.2)));

    [Fact]
    public void A_derived_parameter_that_only_rounding_moves_has_no_profile()
    {
        ContinuousProfile still = new("r0", [2, Math.BitIncrement(2)], [20.5, 24], [1, 0.01]);
        var result = MadeUpEstimate.Of(regions: 1)
            .With(region => region with { Estimate = region.Estimate! with { Profiles = [region.Estimate.Profiles[0], still] } });

        var profiles = result.ToReport().DrawFigures().Figures.Select(figure => figure.Name).Where(name => name.Contains("profile"));

        Assert.Equal(["town-1-profile-gamma"], profiles);
    }

    [Fact]
    public void The_flat_profile_of_an_exact_fit_is_drawn_flat()
    {
        ContinuousProfile flat = new("p1", [1.5, 2, 2.5], [3e-13, 1e-13, 5e-13], [1, 1, 1]);
        var exact = MadeUpEstimate.Of(regions: 1)
            .With(region => region with { Estimate = region.Estimate! with { Loss = 1e-13, Profiles = [flat] } });

        var svg = Named(exact with { Job = exact.Job with { Series = [new("I", LossKind.Rms)] } }, "town-1-profile-p1").Svg.Source;

        var line = Regex.Match(svg, "<path d=\"M([^\"]*)\"[^>]*stroke-width=\"1.7\"").Groups[1].Value.Split(' ');
        Assert.Single(line.Where((_, i) => i % 2 == 1).Select(height => double.Parse(height, CultureInfo.InvariantCulture)).Distinct());
    }

    [Fact]
    public void The_line_is_named_after_the_method_that_drew_it()
    {
        var sampled = MadeUp.Fit("a");
        var searched = sampled.With(region => region with { Posterior = null });

        Assert.Contains(">Posterior median<", Named(sampled, "a-fit").Svg.Source, StringComparison.Ordinal);
        Assert.Contains(">Best grid point<", Named(searched, "a-fit").Svg.Source, StringComparison.Ordinal);
        Assert.Contains(">Estimate<", Named(MadeUpEstimate.Of(), "town-1-fit-ill").Svg.Source, StringComparison.Ordinal);
    }

    /// <summary>A twentieth of the sample, so that the first days expect less than half a case.</summary>
    private static Region WithFewCases()
    {
        var region = Samples.Region("Town", 1);
        var counts = region.Observations.Select(count => count with { Count = Math.Round(count.Count / 20) });
        return region with { FirstCount = 0.25, Observations = [.. counts], Settings = [new("population", [10_000])] };
    }

    private static Figure Named(SweepResult result, string name) =>
        result.ToReport().DrawFigures().Figures.Single(figure => figure.Name == name);
}
