using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

public sealed class RerunTests
{
    [Theory]
    [InlineData(Signal.Interrupt)]
    [InlineData(Signal.Terminate)]
    public async Task A_signal_stops_the_run_and_it_says_how_to_resume(Signal signal)
    {
        using var trial = new Trial("search");
        using var held = await HeldRun.StartAsync(trial, "search");

        held.Process.Send(signal);

        var exit = (await held.Process.WaitForExitAsync()).Expect(130);
        Assert.Matches(
            @"\nStopped at \d+ %\. The progress is stored in search\.results: to resume, run the same command again\.\n$", exit.Error);
        Assert.Empty(exit.Output);
        held.AssertResumedBy((await trial.RunAsync()).Error);
        await trial.AssertUsualBytesAsync();
    }

    [Fact]
    public async Task A_finished_run_computes_nothing_and_writes_lost_files_again()
    {
        using var trial = new Trial("small");
        var first = await trial.RunAsync();
        Assert.Equal(trial.Tiles("total"), trial.Tiles("computed"));
        File.Delete(trial.Result("best.csv"));

        var again = await trial.RunAsync();

        Assert.Equal(0, trial.Tiles("computed"));
        Assert.Contains("nothing to compute", again.Error, StringComparison.Ordinal);
        Assert.Equal(first.Output, again.Output);
        await trial.AssertUsualBytesAsync();
    }

    [Fact]
    public async Task A_change_to_the_report_keeps_the_search_whether_or_not_it_had_finished()
    {
        using var trial = new Trial("search");
        var spec = File.ReadAllText(trial.Spec);
        File.WriteAllText(trial.Spec, WithFigures(spec, 0));
        var killed = await HeldRun.KillInAsync(trial, "search");

        File.WriteAllText(trial.Spec, WithFigures(spec, 3));
        var begun = await trial.RunAsync();
        Assert.Matches(@"Kept .*search.*, from sweep \w{12}\.", begun.Error);
        Assert.InRange(trial.Tiles("total") - trial.Tiles("computed"), killed.LeastStored, killed.MostStored);

        File.WriteAllText(trial.Spec, spec);
        var finished = await trial.RunAsync();
        Assert.Matches(@"Kept search\b.*near-best.*\nThere is nothing left to compute", finished.Error);
        Assert.Equal(0, trial.Tiles("computed"));
        Assert.Equal(trial.Tiles("total"), trial.Json("run.json")["tiles"]!["kept"]!.AsObject().Sum(phase => (long)phase.Value!));
        await trial.AssertUsualBytesAsync();

        static string WithFigures(string spec, int figures) => $"{spec.Split("[report]")[0]}\n[report]\nfigures = {figures}\n";
    }

    [Fact]
    public async Task A_changed_spec_or_data_file_neither_mixes_with_old_progress_nor_destroys_it()
    {
        using var trial = new Trial("search");
        var killed = await HeldRun.KillInAsync(trial, "search");

        var count = File.ReadLines(trial.Folder.Path("cases.csv"))
            .First(line => line.StartsWith("Sweden,2020-04-15,", StringComparison.Ordinal));
        foreach (var (file, before, after) in new[] { ("search.toml", "[4, 6, 8]", "[4, 6, 7]"), ("cases.csv", count, $"{count}1") })
        {
            trial.Edit(file, before, after);
            var changed = await trial.RunAsync();
            Assert.DoesNotContain("Resuming", changed.Error, StringComparison.Ordinal);
            Assert.Equal(trial.Tiles("total"), trial.Tiles("computed"));
            trial.Edit(file, after, before);
        }

        killed.AssertResumedBy((await trial.RunAsync()).Error);
        await trial.AssertUsualBytesAsync();
    }
}
