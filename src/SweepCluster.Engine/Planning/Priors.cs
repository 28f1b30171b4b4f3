using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>The priors of a region's posterior.</summary>
internal static class Priors
{
    /// <summary>The job's, and for each estimated parameter without one a prior that is flat on the scale of its range.</summary>
    public static Prior[] Of(PosteriorOptions options, RegionPlan region) =>
    [
        .. options.Priors,
        .. region.Free.Parameters.Where(free => options.Priors.All(prior => prior.Parameter != free.Name))
            .Select(free => new Prior(free.Name, free.From, free.To, free.IsLog ? $"1 / {free.Name}" : "1", free.IsLog)),
    ];

    /// <exception cref="JobException">The density is no formula of parameters.</exception>
    public static Formula DensityIn(this Prior prior, Model model) =>
        NameResolver.ReadFixed(model, prior.Density, new(JobPart.Prior, prior.Parameter, "density"));
}
