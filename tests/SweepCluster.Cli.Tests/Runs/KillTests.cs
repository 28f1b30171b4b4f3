namespace SweepCluster.Cli.Tests.Runs;

public sealed class KillTests
{
    [Fact]
    public async Task A_search_that_is_killed_again_and_again_keeps_its_tiles_and_ends_with_the_same_bytes()
    {
        using var trial = new Trial("search");
        using (var starting = trial.Start(Trial.Slowly))
        {
            await starting.WaitUntilAsync("a database", () => File.Exists(trial.Result("progress.db")));
        }

        long stored = 0;
        foreach (var lines in (int[])[1, 2, 2])
        {
            using var sweep = trial.Start(Trial.Slowly);
            var reported = await sweep.WaitForPhaseAsync("search", lines);
            sweep.Kill();
            Assert.True(reported > stored && (stored == 0 || Reported.AtStart(sweep.Error) >= stored), $"{stored} were stored.\n{sweep}");
            stored = reported;
        }

        await AssertResumesAsync(trial, stored, Trial.Slowly);
    }

    /// <summary>The run starts without vectors and is finished with them, so this covers two more widths of each kind of sweep.</summary>
    [Theory]
    [InlineData("bootstrap", "bootstrap")]
    [InlineData("likelihood", "search")]
    [InlineData("posterior", "posterior")]
    [InlineData("simulate", "simulate")]
    public async Task A_kill_in_any_kind_of_sweep_changes_no_byte(string spec, string phase)
    {
        using var trial = new Trial(spec);
        using var sweep = trial.Start(Trial.Slowly);
        var stored = await sweep.WaitForPhaseAsync(phase, lines: 2);

        sweep.Kill();

        var resumed = await AssertResumesAsync(trial, stored, "--threads 2 --simd 128");
        Assert.Contains($"\n{phase}: ", resumed, StringComparison.Ordinal);
    }

    private static async Task<string> AssertResumesAsync(Trial trial, long stored, string options)
    {
        Assert.False(File.Exists(trial.Result("result.json")), "The kill came too late.");

        var error = (await trial.RunAsync(options)).Error;

        await trial.AssertUsualBytesAsync();
        Assert.InRange(Reported.AtStart(error), stored, trial.Tiles("total") - 1);
        Assert.Equal(trial.Tiles("total") - Reported.AtStart(error), trial.Tiles("computed"));
        return error;
    }
}
