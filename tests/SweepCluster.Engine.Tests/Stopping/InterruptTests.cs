using System.Runtime.Intrinsics;
using Google.Protobuf;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Stopping;

/// <summary>An endless sweep is given the briefs and tallies of a quick twin, and would take hours if it could not be stopped.</summary>
public sealed class InterruptTests
{
    private static readonly Sweep[] Quick = Array.ConvertAll(Stiff.Jobs(rate: 1), job => Sweep.Create(job));
    private static readonly Sweep[] Endless = Array.ConvertAll(Stiff.Jobs(Stiff.Endless), job => Sweep.Create(job));

    [Fact]
    public void Every_phase_stops_within_one_run_of_a_stiff_model()
    {
        var stopped = new HashSet<string>();
        foreach (var (quick, endless) in Quick.Zip(Endless))
        {
            var tally = quick.Begin();
            foreach (var (index, phase) in quick.Phases.Index())
            {
                var first = new TileRange(index, 0, 1);
                if (stopped.Add(phase.Name))
                {
                    AssertStops(() => endless.CreateRunner(Simd.Widest).Run(first, tally.Brief(first), () => false));
                }

                Serial.RunPhase(quick, index, tally, quick.CreateRunner(Simd.Widest));
            }
        }

        Assert.Equal(["search", "near-best", "bootstrap", "permutation", "estimate", "intervals", "posterior", "simulate"], stopped);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public async Task The_conclusion_and_the_warm_up_end_when_their_token_is_cancelled(int job)
    {
        var tally = TallyMessage.Parser.ParseFrom(Serial.Tally(Quick[job]).Save());
        tally.Sweep = Endless[job].Id;
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        var warmUp = Task.Run(() => Endless[job].WarmUp(Simd.Widest, soon.Token), TestContext.Current.CancellationToken);

        Assert.ThrowsAny<OperationCanceledException>(() => Endless[job].Finish(tally.ToByteArray(), threads: 2, soon.Token));
        await warmUp;
    }

    [Fact]
    public void A_preview_stops_within_one_run()
    {
        var region = Quick[0].Job.Regions[0].Name;
        var saved = ((Tally)Serial.Tally(Quick[0])).SaveForPreview(region);

        AssertStops(() => Endless[0].Preview(region, saved));
    }

    [Theory]
    [InlineData(SimdWidth.Scalar, true)]
    [InlineData(SimdWidth.Scalar, false)]
    [InlineData(SimdWidth.Bits128, false)]
    [InlineData(SimdWidth.Bits256, true)]
    public void A_search_that_is_suspended_at_every_step_gives_the_same_bytes(SimdWidth width, bool isAdaptive)
    {
        var tinySteps = Stiff.Model(1) with { Tolerance = null, MaxSteps = null, Step = 1 / 4000.0 };
        var model = isAdaptive ? Stiff.Model(3000) : tinySteps;
        var sweep = Sweep.Create(Samples.Job(regions: 1) with { Model = model, Grid = [Samples.Axis("r0", 2, 3, 3)] });
        var first = new TileRange(0, 0, 1);
        byte[] Search() => sweep.CreateRunner(width).Run(first, sweep.Begin().Brief(first), () => false).Partial;

        var polls = 0;
        var scribble = Vector256<double>.One;
        void OverwriteRegisters() => scribble = Vector256.Exp(scribble / (1 + ++polls));
        var suspended = new Interrupt(OverwriteRegisters) { IsRaised = true }.Run(Search);

        Assert.Equal(Search(), suspended);
        Assert.InRange(polls, 40_000, int.MaxValue);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_runner_that_has_been_stopped_anywhere_goes_on_to_the_same_answer(int job)
    {
        var sweep = Quick[job];
        var (tally, runner) = (sweep.Begin(), sweep.CreateRunner(Simd.Widest));
        for (var phase = 0; phase < sweep.Phases.Count; phase++)
        {
            var first = new TileRange(phase, 0, 1);
            foreach (var polls in new[] { 1, 7, 90, 700 })
            {
                var stop = Record.Exception(() => StopAfter(polls).Run(() => runner.Run(first, tally.Brief(first), () => false)));
                Assert.True(stop is null or OperationCanceledException, stop?.ToString());
            }

            Serial.RunPhase(sweep, phase, tally, runner);
        }

        Assert.Equal(Serial.Tally(sweep).Save(), tally.Save());
    }

    private static Interrupt StopAfter(int polls) => new(() => new CancellationToken(--polls <= 0).ThrowIfCancellationRequested())
    {
        IsRaised = true,
    };

    private static void AssertStops<T>(Func<T> compute) =>
        Assert.Throws<OperationCanceledException>(() => StopAfter(polls: 20_000).Run(compute));
}
