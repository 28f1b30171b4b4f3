namespace SweepCluster.Cluster.Security;

/// <summary>A node or client cannot work as it was set up. The message says what to change, and holds no secret.</summary>
public sealed class SetupException(string message, Exception? cause = null) : Exception(message, cause);
