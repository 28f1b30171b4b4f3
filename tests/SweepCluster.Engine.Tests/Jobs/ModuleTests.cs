using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Bootstrap;
using SweepCluster.Engine.Methods.Estimate;
using SweepCluster.Engine.Methods.Posterior;
using SweepCluster.Engine.Methods.Search;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;

namespace SweepCluster.Engine.Tests.Jobs;

public sealed class ModuleTests
{
    [Fact]
    public void A_search_and_a_bootstrap_need_no_estimate()
    {
        var job = Kinds.Of("bootstrap");

        var alone = Run(job, new SearchModule(), new BootstrapModule());

        var usual = Sweep.Create(job).Run().Regions[0];
        Assert.Null(alone.Estimate);
        Assert.Equivalent((usual.Best, usual.Bootstrap), (alone.Best, alone.Bootstrap), strict: true);
        Assert.Equal(usual.Fit, alone.Fit);
        Assert.All(alone.Series[0].Values, value => Assert.Equal(value.Predicted, value.Estimated));
    }

    [Fact]
    public void An_estimate_needs_no_search()
    {
        var job = Kinds.Of("posterior") with { Grid = [], Estimate = [new("beta", 0.3, 0.6), new("gamma", 0.1, 0.4)], Posterior = null };

        var alone = Run(job, new EstimateModule());

        Assert.Equal(Sweep.Create(job).Run().Regions[0].Estimate!.Loss, alone.Estimate!.Loss, tolerance: 1e-4);
    }

    [Fact]
    public void A_posterior_needs_no_estimate()
    {
        var job = Kinds.Of("posterior");
        job = job with { Posterior = job.Posterior! with { BurnIn = 3_000 } };

        var alone = Run(job, new SearchModule(), new PosteriorModule());

        var usual = Sweep.Create(job).Run().Regions[0].Posterior!.Marginals;
        Assert.Null(alone.Estimate);
        Assert.All(alone.Posterior!.Marginals, (one, i) => Assert.InRange(one.Median, usual[i].Interval.Low, usual[i].Interval.High));
        Assert.NotNull(alone.Curves[0].Low);
    }

    [Fact]
    public void No_two_phases_of_a_job_write_the_same_field_of_a_tally()
    {
        var everything = Kinds.Of("bootstrap") with { Posterior = Kinds.Of("posterior").Posterior };

        var fields = Modules.All.Where(module => module.IsAskedFor(everything)).SelectMany(module => module.PhaseKinds)
            .SelectMany(kind => kind.Fields);

        Assert.Distinct(fields);
    }

    private static RegionResult Run(Job job, params IModule[] modules) => new Sweep(job, new(), modules).Run().Regions[0];
}
