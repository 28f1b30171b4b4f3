using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

internal static class Priors
{
    /// <exception cref="JobException">The density is no formula of parameters.</exception>
    public static Formula DensityIn(this Prior prior, Model model) =>
        NameResolver.ReadFixed(model, prior.Density, new(JobPart.Prior, prior.Parameter, "density"));
}
