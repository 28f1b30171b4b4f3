namespace SweepCluster.Cluster.Service;

/// <summary>The body of every answer of the HTTP API that is not a success.</summary>
internal sealed record ApiError(string Error);
