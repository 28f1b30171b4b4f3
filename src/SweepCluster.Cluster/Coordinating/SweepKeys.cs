using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Running;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>The hashes by which sweeps find what they have in common.</summary>
/// <param name="Phases">The first is that of the phase on which all the others depend.</param>
/// <param name="Origins">Of a forecast's earlier origins, and then of its own.</param>
internal sealed record SweepKeys(IReadOnlyList<PhaseKey> Phases, IReadOnlyList<string> Origins)
{
    /// <summary>As the catalog holds them.</summary>
    public IEnumerable<string> Hashes => Phases.Select(key => key.Hash).Concat(Origins);

    /// <summary>It has the keys that make a sweep worth asking. A job's own origin is none, since the report needs its fit.</summary>
    public GetComputed Request => new() { FirstKey = Phases[0].Hash, OriginKeys = { Origins.SkipLast(1) } };

    public static SweepKeys Of(Job job, IReadOnlyList<IModule> modules) => new(PhaseKeys.Of(job, modules), PhaseKeys.OfOrigins(job));
}
