using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Compatibility;

/// <summary>
/// Takes over an unfinished sweep of an earlier release, some of whose phases have since been corrected. The tiles of the phases
/// before those are kept, and the others are left out as the journal is read.
/// </summary>
internal sealed class Upgrade(Sweep sweep, Correction correction)
{
    private readonly string[] standing = [.. sweep.PhasesBefore(correction).Select(phase => phase.Name)];
    private bool hasDroppedTiles;

    /// <summary>Empty unless some of the tiles read so far were left out.</summary>
    public string Notice => (hasDroppedTiles, standing.Length) switch
    {
        (false, _) => "",
        (true, 0) => $"This sweep was begun by an earlier release, in which {correction.Fault}. It is computed again from the start.",
        _ => $"This sweep was begun by an earlier release, in which {correction.Fault}. It is computed again from the "
            + $"{correction.Phase} on, and keeps the phases before.",
    };

    /// <summary>Null if this build computes every phase of the sweep as the one that began it did.</summary>
    public static Upgrade? Of(ISweep sweep, string fingerprint) =>
        sweep is Sweep engine && Arithmetic.RevisionOf(fingerprint) is { } revision && engine.CorrectionSince(revision) is { } correction
            ? new(engine, correction)
            : null;

    /// <summary>Whether some stored tiles stand. It notes those that do not, for the notice.</summary>
    public bool Keeps(Tiles tiles)
    {
        hasDroppedTiles |= tiles.Phase >= standing.Length;
        return tiles.Phase < standing.Length;
    }

    /// <summary>A snapshot without the corrected phases.</summary>
    public Restored Cut(Restored restored, Submitted submission)
    {
        var phase = Math.Min(restored.Phase, standing.Length);
        hasDroppedTiles |= restored.Phase > phase;
        Tiles[] done = [.. restored.Done.Where(Keeps)];
        var tiles = sweep.Phases.Take(phase).Sum(earlier => earlier.Tiles)
            + done.Concat(submission.Kept.Where(Keeps).Where(later => later.Phase > phase)).Sum(range => range.End - range.First);
        var tally = KeptTally.Make(sweep, restored.Tally.Memory, standing, tiles);
        return new() { Phase = phase, Done = { done }, Tally = tally.Save().ToWire() };
    }

    /// <summary>The submission as if this build had begun the sweep.</summary>
    public Submitted Renew(Submitted submission)
    {
        var renewed = new Submitted(submission) { Fingerprint = Arithmetic.Fingerprint };
        renewed.Kept.Clear();
        renewed.Kept.Add(submission.Kept.Where(Keeps));
        renewed.Notice = Notice;
        return renewed;
    }
}
