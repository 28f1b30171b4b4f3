using System.Security.Cryptography.X509Certificates;

namespace SweepCluster.Cluster.Hosting;

/// <summary>A node talks only to nodes whose certificates one of <paramref name="Authorities"/> signed, whatever their names.</summary>
/// <param name="Certificate">This node's, with its private key. It serves as both server and client certificate.</param>
public sealed record NodeTls(X509Certificate2 Certificate, X509Certificate2Collection Authorities);
