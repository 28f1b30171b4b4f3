using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Tests.Estimating;

namespace SweepCluster.Engine.Tests.Sampling;

public sealed class MixingWarningTests
{
    [Theory]
    [InlineData(300, 40, false)]
    [InlineData(100, 1, true)]
    public void The_warning_lists_only_the_tests_that_failed(int samples, int thin, bool failsRHat)
    {
        var fit = Fits.One(new()
        {
            Model = Fits.Curve("rate", new Parameter("rate")),
            Fit = new() { Loss = LossKind.Poisson },
            Estimate = [new("rate", 1, 20)],
            Optimiser = new() { Starts = 1, Intervals = false },
            Posterior = new() { Priors = [], Chains = 2, Samples = samples, Thin = thin, BurnIn = 500 },
            Regions = [Fits.Daily("Town", [4, 7, 5, 6])],
        });

        var message = fit.Warnings.Single(warning => warning.Kind == WarningKind.Mixing).Message;

        Assert.Equal(failsRHat, fit.Posterior!.Marginals[0].RHat > 1.01);
        Assert.Equal(failsRHat, message.Contains("R-hat", StringComparison.Ordinal));
        Assert.Contains("effective samples and should be 400", message, StringComparison.Ordinal);
    }
}
