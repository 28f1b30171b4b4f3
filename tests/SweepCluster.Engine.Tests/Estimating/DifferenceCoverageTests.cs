using SweepCluster.Testing.Coverage;

namespace SweepCluster.Engine.Tests.Estimating;

/// <summary>The benchmark <c>coverage-differences</c> has more epidemics, and every kind of fit.</summary>
public sealed class DifferenceCoverageTests
{
    private const int Epidemics = 40;

    [Theory]
    [InlineData(0.5, 0.3, 0.75)]
    [InlineData(0.95, 0.85, 1)]
    public void The_interval_of_what_an_earlier_lockdown_averts_holds_the_truth_as_often_as_it_says(double level, double least, double most)
    {
        var study = new DifferenceStudy(LockdownCase.All[0], Enumerable.Range(0, Epidemics), level);

        Assert.Equal(Epidemics, study.Fitted);
        Assert.InRange(study.Held, least, most);
    }
}
