using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Sweeps;

/// <summary>A job that has been checked and cut into tiles.</summary>
public sealed class Sweep : ISweep
{
    private Sweep(Job job, SweepOptions options) => (Job, Options) = (job, options);

    public Job Job { get; }

    public SweepOptions Options { get; }

    /// <summary>A hash of <see cref="JobBytes"/>: 32 lower-case hexadecimal digits.</summary>
    public string Id { get; } = "";

    /// <summary>The job as Protobuf, for <see cref="Decode"/>.</summary>
    public ReadOnlyMemory<byte> JobBytes { get; }

    /// <summary>Each region's grid, or each scenario's.</summary>
    public IReadOnlyList<GridOutline> Grids { get; } = [];

    public IReadOnlyList<Phase> Phases { get; } = [];

    /// <summary>A hash of what this build computes on this machine. Two nodes may share a sweep only if theirs are equal.</summary>
    public static string Fingerprint { get; } = "";

    /// <summary>Checks a job fully, and quickly whatever the size of its grid. It compiles nothing.</summary>
    /// <exception cref="JobException">The job cannot be run.</exception>
    public static Sweep Create(Job job, SweepOptions? options = null) => new(job, options ?? new());

    /// <summary>Reads <see cref="JobBytes"/>, which need not be trusted, and checks the job as <see cref="Create"/> does.</summary>
    /// <exception cref="JobException">The bytes are no job, or the job cannot be run.</exception>
    public static Sweep Decode(ReadOnlyMemory<byte> jobBytes, SweepOptions? options = null) => throw new NotSupportedException($"{jobBytes}{options}");

    /// <summary>Compiles the first kernel ahead of the first tile. Call it on a spare thread.</summary>
    public void WarmUp(SimdWidth width) => CreateRunner(width);

    /// <summary>Works out the answer from the saved tally of a finished sweep.</summary>
    /// <exception cref="InvalidDataException">The bytes are not that.</exception>
    public SweepResult Finish(ReadOnlyMemory<byte> tally) => throw new NotSupportedException($"{Id}{tally}");

    public long RangeEnd(int phase, long tile) => throw new NotSupportedException();

    public ITally Begin() => throw new NotSupportedException();

    public ITally Restore(ReadOnlyMemory<byte> saved) => throw new NotSupportedException();

    public ITileRunner CreateRunner(SimdWidth width) => throw new NotSupportedException();
}

/// <summary>The grid of one region or scenario.</summary>
/// <param name="Axes">In grid order.</param>
/// <param name="Combinations">The product of the axes' lengths. Those that break a bound are no points of the grid.</param>
public sealed record GridOutline(string Name, IReadOnlyList<Setting> Axes, long Combinations);
