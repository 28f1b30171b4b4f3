using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods;

/// <summary>
/// The paths of a random model's states, each given by the particles that it passed through. A draw depends only on the key, the
/// particle's number and the step, so this is enough to run a path again, and to run it on or under other parameters.
/// </summary>
/// <param name="Particles">By path, its particle's number up to each observed row in turn, and then after the last.</param>
internal sealed record Lineages(ulong Key, IReadOnlyList<int[]> Particles)
{
    /// <summary>Paths are found and run again by one kernel, since a chaotic model would make much of a last digit.</summary>
    public static FilterModel ModelOf(KernelCache kernels, Series[] outputs, ParameterChanges? changes = null) =>
        FilterModel.Of(kernels, [.. Enumerable.Range(0, kernels.Bound.Axes)], outputs, changes);
}
