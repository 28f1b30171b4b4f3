using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Tests.Examples;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>What must hold between the tables of any result, checked on every example that fits.</summary>
public sealed class IntervalInvariantTests
{
    /// <summary>Half the 95 % quantile of chi-squared with one degree of freedom.</summary>
    private const double PlainRise = 1.9207;

    public static TheoryData<string> Names =>
        [.. Example.All.Where(example => example.Command == "run").Select(example => example.Name).Except(["rt", "flu-forecast"])];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_interval_holds_every_point_that_the_result_shows_to_fit(string name)
    {
        var regions = ExampleFolder.Result(name).Regions;

        Assert.NotEmpty(regions);
        foreach (var (region, set) in regions.SelectMany(region => region.Estimate!.Intervals, (region, set) => (region, set)))
        {
            var estimate = region.Estimate!;
            var isPlain = set.Method == IntervalMethod.ProfileLikelihood;
            bool FitsPlainly(double loss) => isPlain && loss <= estimate.Loss + PlainRise;
            foreach (var interval in set.Intervals)
            {
                var walked = estimate.Profiles.Single(profile => profile.Parameter == interval.Parameter);
                var onGrid = region.Profiles.Where(profile => profile.Parameter == interval.Parameter);
                double[] fitting =
                [
                    estimate.Parameters.Single(value => value.Parameter == interval.Parameter).Value,
                    .. walked.Values.Where((_, i) => isPlain ? FitsPlainly(walked.Losses[i]) : walked.PValues[i] >= 1 - set.Level),
                    .. onGrid.SelectMany(profile => profile.Values.Where((_, i) => FitsPlainly(profile.Losses[i]))),
                    .. FitsPlainly(region.Best.Loss) ? [region.Best.Value(interval.Parameter)] : Array.Empty<double>(),
                ];
                var rounding = 1e-12 * (interval.High - interval.Low);
                Assert.All(fitting, value => Assert.InRange(value, interval.Low - rounding, interval.High + rounding));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_line_lies_in_its_band_and_no_band_has_more_than_everyone_infected(string name)
    {
        var result = ExampleFolder.Result(name);

        foreach (var curve in result.Regions.SelectMany(region => region.Curves.Concat(region.Projections.SelectMany(one => one.Curves))))
        {
            Assert.All(curve.Values, (value, row) => Assert.InRange(value, curve.Low![row], curve.High![row]));
            Assert.True(curve.Output != result.Job.Model.Roles.Infected || (curve.Low!.Min() >= 0 && curve.High!.Max() <= 1));
        }

        Assert.All(
            result.Regions.SelectMany(region => region.Series).SelectMany(series => series.Values),
            value => Assert.InRange(value.Estimated, value.CurveBand!.Value.Low, value.CurveBand.Value.High));
    }

    [Fact]
    public void The_profile_likelihood_of_the_lead_spans_all_three_severities()
    {
        var lead = ExampleFolder.Result("sir-deaths").Regions[0].Estimate!.Intervals[1].Intervals.Single(one => one.Parameter == "lead");

        // The grid, in steps of 0.01, has 25.09 to 37.44 within the threshold.
        Assert.InRange(lead.Low, 25.08, 25.09);
        Assert.InRange(lead.High, 37.44, 37.45);
    }

    [Fact]
    public void In_Chows_example_the_priors_and_the_searched_axes_set_the_ends_and_not_the_data()
    {
        var region = ExampleFolder.Result("chow-posterior").Regions[0];

        var r0 = region.Findings.Single(finding => finding.Allowed.Parameter == "r0");
        var psi = region.Estimate!.Findings.Single(finding => finding.Allowed.Parameter == "psi");
        Assert.Equal((EndCause.Prior, EndCause.Prior), (r0.LowEnd.Cause, r0.HighEnd.Cause));
        Assert.Equal(["infectious_days"], r0.Partners);
        Assert.All([psi.LowEnd, psi.HighEnd], end => Assert.Equal(new(EndCause.Axis, "psi"), end));
    }
}
