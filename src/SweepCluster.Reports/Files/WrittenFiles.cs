namespace SweepCluster.Reports;

/// <summary>Paths inside the output folder, with forward slashes.</summary>
/// <param name="Names">The result's files.</param>
/// <param name="Kept">Where files now are that the user wrote or edited under one of our names.</param>
public sealed record WrittenFiles(IReadOnlyList<string> Names, IReadOnlyList<string> Kept);
