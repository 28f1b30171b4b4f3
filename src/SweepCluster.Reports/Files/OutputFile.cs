namespace SweepCluster.Reports.Files;

/// <param name="Name">Its path inside the output folder, with forward slashes.</param>
internal sealed record OutputFile(string Name, Action<Stream> Write);
