using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

public sealed class KillTests
{
    [Fact]
    public async Task A_search_that_is_killed_again_and_again_keeps_its_tiles_and_ends_with_the_same_bytes()
    {
        Repository.RequireLongTests();
        using var trial = new Trial("search");
        using (var gate = new Gate())
        {
            gate.ShutAfter("search", 0);
            using var starting = trial.Start(HeldRun.Options, gate);
            await starting.WaitUntilAsync("a database", () => File.Exists(trial.Result("progress.db")));
        }

        var killed = await HeldRun.KillInAsync(trial, "search");
        for (var again = 0; again < 2; again++)
        {
            var next = await HeldRun.KillInAsync(trial, "search");
            killed.AssertResumedBy(next.Process.Error);
            killed = next;
        }

        await AssertResumesAsync(trial, killed, "--threads 1");
    }

    /// <summary>The run starts without vectors and is finished with them, so this covers two more widths of each kind of sweep.</summary>
    [Theory]
    [InlineData("bootstrap", "bootstrap")]
    [InlineData("likelihood", "search")]
    [InlineData("posterior", "posterior")]
    [InlineData("simulate", "simulate")]
    [InlineData("sensitivity", "sensitivity")]
    public async Task A_kill_in_any_kind_of_sweep_changes_no_byte(string spec, string phase)
    {
        using var trial = new Trial(spec);

        var killed = await HeldRun.KillInAsync(trial, phase);

        await AssertResumesAsync(trial, killed, "--threads 2 --simd 128");
    }

    private static async Task AssertResumesAsync(Trial trial, HeldRun killed, string options)
    {
        var error = (await trial.RunAsync(options)).Error;

        await trial.AssertUsualBytesAsync();
        killed.AssertResumedBy(error);
        Assert.Equal(trial.Tiles("total") - HeldRun.DoneAtStart(error), trial.Tiles("computed"));
    }
}
