using System.Security.Cryptography;
using SweepCluster.Cluster.Coordinating;

namespace SweepCluster.Cluster.Tests.Toys;

internal static class ToySource
{
    public const string Fingerprint = "toy-1";

    /// <summary>Opens a <see cref="ToySweep"/> in place of the engine's sweep.</summary>
    public static SweepSource Create(string fingerprint = Fingerprint, Action<long>? onTile = null) => new(
        fingerprint,
        (job, options) =>
        {
            var toy = ToySweep.Read(job) with { OnTile = onTile };
            return new(Convert.ToHexStringLower(SHA256.HashData(job.Span))[..32], job, options, toy, "toy", 1) { Need = toy.Need };
        });
}
