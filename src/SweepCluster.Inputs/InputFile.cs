namespace SweepCluster.Inputs;

/// <summary>A file that a job was read from, with the hash of its bytes in lower-case hexadecimal.</summary>
public sealed record InputFile(string Path, string Sha256);
