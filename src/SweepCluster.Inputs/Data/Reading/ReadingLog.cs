namespace SweepCluster.Inputs.Data.Reading;

/// <summary>How a file was read, as sentences.</summary>
/// <param name="Method">What the values are. These do not depend on how the file was saved.</param>
/// <param name="Notes">How the file was saved, and what had to be put right.</param>
internal sealed record ReadingLog(List<string> Method, List<string> Notes, List<string> Warnings);
