using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Inputs.Specs;

/// <summary>A spec that has been read, with its model and data, and fully checked.</summary>
/// <param name="Files">The spec, then every other file that was read.</param>
/// <param name="Notes">How the files were understood, as sentences.</param>
public sealed record SpecFile(Sweep Sweep, IReadOnlyList<InputFile> Files, IReadOnlyList<string> Notes)
{
    public Job Job => Sweep.Job;

    /// <exception cref="InputException">A file is at fault.</exception>
    public static SpecFile Load(string path, SweepOptions? options = null) => throw new NotSupportedException($"{path}{options}");
}
