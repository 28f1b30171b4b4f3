using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Estimating;

/// <summary>A small, seeded version of the coverage benchmark. With 100 epidemics, a true 95 % shows as 89 % or more.</summary>
public sealed class CoverageTests
{
    [Theory]
    [InlineData("The paper's, as reported, RMS")]
    [InlineData("SEIR, overdispersed, Poisson")]
    [InlineData("SEIR, overdispersed, RMS of running totals")]
    [InlineData("SEIR, as reported, weekly counts, Poisson")]
    public void Intervals_and_bands_hold_the_truth_and_are_not_much_wider_than_they_must_be(string name)
    {
        var study = new CoverageStudy(CoverageCase.All.Single(kind => kind.Name == name), epidemics: 100);

        Assert.All(study.Parameters, parameter => Assert.InRange(parameter.Held, 0.89, 1));
        Assert.All(study.Parameters.Take(2), parameter => Assert.InRange(parameter.Width, 0.7, 1.5));
        Assert.InRange(study.CurveBand, 0.9, 0.995);
        Assert.InRange(study.CountBand, 0.9, 0.99);
        Assert.InRange(study.OtherBand, 0.88, 1);
        Assert.InRange(study.FalseAlarms, 0, 0.03);
    }
}
