using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Coordinating;

/// <summary>A job that has been checked, with what a status says of it.</summary>
internal sealed record OpenSweep(string Id, ReadOnlyMemory<byte> Job, SweepOptions Options, ISweep Sweep, string Model, int Regions)
{
    public SweepKeys Keys => field ??= Sweep is Sweep engine ? SweepKeys.Of(engine.Job, engine.Modules) : new([], []);

    public MemoryNeed Need { get; init; }

    public static OpenSweep Of(Sweep sweep) =>
        new(sweep.Id, sweep.JobBytes, sweep.Options, sweep, sweep.Job.Model.Name, sweep.Grids.Count) { Need = MemoryNeed.Of(sweep) };
}

/// <summary>
/// Opens jobs for a node. While any part of the node holds a sweep the others get the same one, so that it is checked and
/// compiled once.
/// </summary>
internal sealed class SweepSource(string fingerprint, Func<ReadOnlyMemory<byte>, SweepOptions, OpenSweep> open)
{
    private readonly List<WeakReference<OpenSweep>> opened = [];

    public string Fingerprint => fingerprint;

    public static SweepSource ForEngine() => new(Sweep.Fingerprint, (job, options) => OpenSweep.Of(Sweep.Decode(job, options)));

    /// <summary>Whether this build can finish a sweep that was begun under a fingerprint.</summary>
    public bool Continues(string stored) => stored == fingerprint || Arithmetic.RevisionOf(stored) < Arithmetic.Revision;

    /// <exception cref="Engine.Jobs.JobException">The bytes are no job, or it cannot be run.</exception>
    public OpenSweep Open(ReadOnlyMemory<byte> job, SweepOptions options) =>
        Find(sweep => sweep.Options == options && sweep.Job.Span.SequenceEqual(job.Span)) ?? Add(open(job, options));

    public OpenSweep? Find(string id, SweepOptions options) => Find(sweep => sweep.Id == id && sweep.Options == options);

    public OpenSweep Add(OpenSweep sweep)
    {
        lock (opened)
        {
            opened.RemoveAll(reference => !reference.TryGetTarget(out _));
            opened.Add(new(sweep));
            return sweep;
        }
    }

    private OpenSweep? Find(Func<OpenSweep, bool> fits)
    {
        lock (opened)
        {
            return opened.Select(each => each.TryGetTarget(out var sweep) && fits(sweep) ? sweep : null)
                .FirstOrDefault(each => each is not null);
        }
    }
}
