using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Examples;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>The examples that fit two series together.</summary>
public sealed class TwoSeriesTests
{
    [Fact]
    public void Ebola_gives_the_reproduction_numbers_that_Althaus_published() =>
        Assert.Equal([1.51, 2.53, 1.59], ExampleFolder.Result("ebola").Regions.Select(region => Math.Round(Estimated(region, "r0"), 2)));

    /// <summary>The figures are SciPy's, by Nelder-Mead on the same recurrence and likelihoods.</summary>
    [Fact]
    public void Spains_cases_and_survey_together_leave_nine_in_ten_infections_unrecorded()
    {
        var spain = ExampleFolder.Result("spain-survey").Regions[0];

        Assert.Equal(508.5099, spain.Estimate!.Loss, 0.01);
        Assert.Equal(0.8953, Estimated(spain, "pi_a"), 0.001);
        Assert.Equal(5.329, Estimated(spain, "r0"), 0.01);
        var allowed = spain.Findings.Single(finding => finding.Allowed.Parameter == "pi_a").Allowed;
        Assert.InRange(allowed.Low, 0.8, 0.89);
        Assert.InRange(allowed.High, 0.9, 0.95);
    }

    private static double Estimated(RegionResult region, string parameter) =>
        region.Estimate!.Parameters.Single(value => value.Parameter == parameter).Value;
}
