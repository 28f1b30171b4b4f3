using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.Reusing;

/// <summary>Journals with the fingerprint of revision 2, whose estimate this build computes otherwise, cut off at every event.</summary>
public sealed class UpgradeTests
{
    private static readonly SweepSource Source = SweepSource.ForEngine();

    private static readonly Sweep Begun = Sweep.Create(
        Samples.Job(regions: 2, steps: 4) with { Bootstrap = new() { Replicates = 20, Permutations = 30 } }, new() { TilePoints = 20 });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sweep_stopped_anywhere_keeps_the_tiles_before_the_corrected_phase_and_ends_as_a_new_one_does(bool isSnapshot)
    {
        var merges = Merges();
        var standing = Begun.Phases.TakeWhile(phase => phase.Name != Begun.CorrectionSince(2)!.Phase).Sum(phase => phase.Tiles);
        var expected = Serial.Tally(Begun).Save();
        Assert.InRange(standing, 1, merges.Length - 2);
        for (var stored = 0; stored < merges.Length; stored++)
        {
            var events = merges[..stored];
            var progress = isSnapshot ? Replay([Submitted(Sweep.Fingerprint), .. events]).State.Snapshot()[1..] : events;
            Event[] journal = [Submitted($"2{Sweep.Fingerprint[1..]}"), .. progress];

            var upgraded = Replay([.. journal, .. Replay(journal).Start(now: 0).Events]);

            var kept = (int)Math.Min(stored, standing);
            Assert.Empty(upgraded.Start(now: 0).Events);
            Assert.Equal(kept, upgraded.Progress.Summarise(withLeaders: true, now: 0).TilesDone);
            Assert.Equal(stored > standing, upgraded.State.Submission!.Notice.Contains("computed again", StringComparison.Ordinal));
            Array.ForEach(merges[kept..], upgraded.State.Apply);
            Assert.Equal(expected, upgraded.State.Tally.Save());
        }
    }

    [Fact]
    public void A_paused_sweep_stays_paused()
    {
        var paused = Replay([Submitted($"2{Sweep.Fingerprint[1..]}"), new() { Staged = new() { Stage = Stage.Paused, Version = 2 } }]);

        paused.Start(now: 0);

        Assert.Equal((Sweep.Fingerprint, Stage.Paused), (paused.State.Submission!.Fingerprint, paused.State.Staged.Stage));
    }

    private static Event Submitted(string fingerprint) => new()
    {
        Submitted = new() { Job = ByteString.CopyFrom(Begun.JobBytes.Span), Tuning = Begun.Options.ToWire(), Fingerprint = fingerprint },
    };

    private static Coordinator Replay(Event[] journal)
    {
        var coordinator = new Coordinator(Begun.Id, Source, firstLease: 0);
        Array.ForEach(journal, coordinator.State.Apply);
        return coordinator;
    }

    /// <summary>An event for each tile, in order.</summary>
    private static Event[] Merges()
    {
        var tally = Begun.Begin();
        var runner = Begun.CreateRunner(Simd.Widest);
        var merges = new List<Event>();
        foreach (var (index, phase) in Begun.Phases.Index())
        {
            for (var tile = 0; tile < phase.Tiles; tile++)
            {
                var range = new TileRange(index, tile, tile + 1);
                var partial = runner.Run(range, tally.Brief(range), () => false).Partial;
                tally.Merge(range, partial);
                merges.Add(new() { Merged = new() { Tiles = range.ToWire(), Partial = partial.ToWire() } });
            }
        }

        return [.. merges];
    }
}
