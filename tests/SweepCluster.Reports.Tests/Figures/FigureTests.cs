using System.Globalization;
using System.Xml.Linq;
using CsCheck;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Tests.Support;

namespace SweepCluster.Reports.Tests.Figures;

public sealed class FigureTests
{
    [Theory]
    [InlineData(
        "bootstrap",
        "north-",
        "curve-infected curve-r_t fit permutation profile-beta_0 profile-beta_l profile-drop profile-r0 profile-recorded "
        + "projection-cases projection-r_t residuals starts surface")]
    [InlineData("bootstrap", "regions-", "drop r0 recorded")]
    [InlineData("posterior", "region-1-", "curve-infected curve-r_t fit leave-one-out pairs posterior-drop posterior-r0 posterior-recorded "
        + "profile-beta_0 profile-beta_l profile-drop profile-r0 profile-recorded residuals starts surface")]
    [InlineData("simulation", "timing-", "curve-i curve-infected curve-r_t final_size peak peak_time")]
    public void Each_part_of_a_result_has_its_figure(string kind, string prefix, string names)
    {
        using var written = new Written(Computed.Of(kind));

        Assert.Equal(
            names.Split(' ').Select(name => $"figures/{prefix}{name}.svg"),
            written.Figures.Where(name => name.StartsWith($"figures/{prefix}", StringComparison.Ordinal)));
        Assert.All(written.Figures, name => Assert.Contains(written.Text(name), written.Text("report.html"), StringComparison.Ordinal));
    }

    [Fact]
    public void Counts_are_drawn_where_the_axes_say()
    {
        using var written = new Written(MadeUp.Fit("a"));
        var svg = written.Svg("figures/a-fit.svg");
        var (zero, top) = (Text(svg, "0", "y"), Text(svg, "1,000", "y"));
        var dots = svg.Descendants().Where(element => element.Name.LocalName == "circle").Skip(1).ToList();

        // The last count is of two days, so it stands between them at its daily mean. A label's baseline is 4.2 below its tick.
        double[] days = [Text(svg, "1 Mar", "x"), Text(svg, "2 Mar", "x"), (Text(svg, "3 Mar", "x") + Text(svg, "4 Mar", "x")) / 2];
        Assert.Equal(days, dots.Select(dot => (double)dot.Attribute("cx")!), (a, b) => Math.Abs(a - b) < 0.2);
        Assert.Equal([5, 12, 625], dots.Select(dot => 1000 * ((double)dot.Attribute("cy")! + 4.2 - zero) / (top - zero)), (a, b) =>
            Math.Abs(a - b) < 1);
    }

    [Fact]
    public void The_surface_marks_the_points_within_the_tolerance_and_no_others()
    {
        using var written = new Written(MadeUp.Fit("a"));
        var svg = written.Svg("figures/a-surface.svg");

        // Only r0 = 2.5 is near the best, and its cells reach half way to 2 and to 3.
        var marked = (string)svg.Descendants().Last(element => (string?)element.Attribute("fill") == "#e69f00").Attribute("d")!;
        var corners = marked.Split(['M', ' ', 'H', 'V', 'z'], StringSplitOptions.RemoveEmptyEntries)
            .Select(n => double.Parse(n, CultureInfo.InvariantCulture)).ToList();
        var (left, right) = (Text(svg, "2.0", "x"), Text(svg, "3.0", "x"));
        Assert.Equal(5, corners.Count);
        Assert.Equal(
            (0.25, 0.75), (Math.Round((corners[0] - left) / (right - left), 2), Math.Round((corners[2] - left) / (right - left), 2)));
        Assert.Contains("Within 10\u00A0%", written.Labels("figures/a-surface.svg"));
    }

    [Fact]
    public void The_surface_ends_where_the_grid_does()
    {
        using var written = new Written(MadeUp.Fit("a").With(region => region with
        {
            Surface = region.Surface! with { Losses = [40, 11, double.NaN, 30, 10.5, double.NaN] },
        }));

        Assert.Contains("2.5", written.Labels("figures/a-surface.svg"));
        Assert.DoesNotContain("3.0", written.Labels("figures/a-surface.svg"));
    }

    [Fact]
    public void A_marginal_shows_its_r_hat_and_effective_sample_size()
    {
        using var written = new Written(MadeUp.Fit("a"));

        Assert.Contains("R-hat 1.004, ESS 4", written.Labels("figures/a-posterior-r0.svg"));
        Assert.Contains("R-hat ∞, ESS 2", written.Labels("figures/a-posterior-recorded.svg"));
    }

    [Theory]
    [InlineData(3, 0, 0, "against <code>a</code>.")]
    [InlineData(9, 2, 0, "for each value of <code>b</code>")]
    [InlineData(9, 8, 0, "over <code>a</code> and <code>b</code>")]
    [InlineData(9, 3, 2, "over all values of <code>b</code> and <code>c</code>")]
    public void A_scenario_grid_is_drawn_to_suit_its_shape(int a, int b, int c, string caption)
    {
        var runs =
            from i in Enumerable.Range(0, a)
            from j in Enumerable.Range(0, Math.Max(b, 1))
            from k in Enumerable.Range(0, Math.Max(c, 1))
            select MadeUp.Run("grid", [.. new AxisValue[] { new("a", i), new("b", j), new("c", k) }.Take(c > 0 ? 3 : b > 0 ? 2 : 1)]);

        var peak = Draw(MadeUp.Simulation([.. runs])).Figures.Single(figure => figure.Name == "grid-peak");

        Assert.Contains(caption, peak.Caption.Source, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 2)]
    [InlineData(50, 3)]
    public void The_spec_chooses_how_many_regions_get_figures(int asked, int drawn)
    {
        using var written = new Written(MadeUp.Fit("a", "b", "c").WithFigures(asked));

        Assert.Equal(drawn, written.Figures.Count(name => name.EndsWith("-fit.svg", StringComparison.Ordinal)));
        Assert.Equal(3, written.Text("report.html").Split("class=\"finding\"").Length - 1);
    }

    [Fact]
    public void Any_name_gives_figures_that_are_well_formed()
    {
        Gen.String[Gen.OneOf(Gen.Char["<>&\"'{}_^\u0001\u0002\u0003\u0004\n a\ud83d\ude00\uffff"], Gen.Char), 1, 60].Sample(
            name => Assert.All(
                Draw(MadeUp.Fit(name, "b")).Figures.Concat(Draw(MadeUp.Simulation(MadeUp.Run(name))).Figures),
                figure => Assert.Equal("svg", XElement.Parse(figure.Svg.Source).Name.LocalName)),
            seed: "0000000000001",
            iter: 30,
            threads: 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-7)]
    [InlineData(1e-320)]
    [InlineData(1e308)]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void Curves_and_samples_that_are_flat_or_not_finite_are_still_drawn(double value)
    {
        double[] flat = [value, value, value, value];
        var loss = double.IsFinite(value) ? Math.Abs(value) : 0;
        var result = MadeUp.Fit("a", "b").With(region => region with
        {
            Best = region.Best with { Loss = loss },
            NearBest = region.NearBest with { Threshold = loss * 1.1 },
            Fit = [region.Fit[0] with { Observed = 0, Predicted = value }],
            Curves = [.. region.Curves.Select(curve => new Curve(curve.Output, curve.Start, flat, flat, flat))],
            Profiles = [.. region.Profiles.Select(profile => profile with { Losses = [.. profile.Losses.Select(_ => loss)] })],
            Surface = region.Surface! with { Losses = [.. flat, value, loss] },
            Histogram = region.Histogram! with { Differences = flat, Observed = value },
            Posterior = region.Posterior! with { Samples = [new("r0", flat), new("recorded", flat)] },
        });
        using var written = new Written(result);

        Assert.Equal(Draw(MadeUp.Fit("a", "b")).Figures.Count(), written.Figures.Count());
        Assert.All(written.Figures, name => Assert.All(
            written.Svg(name).Descendants().Attributes(),
            attribute => Assert.DoesNotMatch(@"NaN|Infinity|(?<![#\da-f])\d{6}", attribute.Value)));
    }

    [Fact]
    public void Warming_up_changes_no_figure()
    {
        var before = Draw(MadeUp.Fit()).Figures.Select(figure => figure.Svg.Source).ToList();

        ResultFiles.WarmUp();

        Assert.Equal(before, Draw(MadeUp.Fit()).Figures.Select(figure => figure.Svg.Source));
    }

    private static double Text(XElement svg, string text, string coordinate) =>
        (double)svg.Descendants().Single(element => element.Name.LocalName == "text" && element.Value == text).Attribute(coordinate)!;

    private static Gallery Draw(SweepResult result) => result.ToReport().DrawFigures();
}
