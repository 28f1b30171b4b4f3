namespace SweepCluster.Cli.Tests.Runs;

public sealed class OpenFileTests
{
    /// <summary>On Windows a spreadsheet holds the table that it shows in this way.</summary>
    [Fact]
    public async Task An_output_file_that_another_program_holds_is_explained_and_the_next_run_writes_it()
    {
        using var trial = new Trial("small");
        await trial.RunAsync();

        using (File.Open(trial.Result("best.csv"), FileMode.Open, FileAccess.ReadWrite, FileShare.None))
        {
            var exit = await trial.RunAsync(expecting: 1);

            Assert.Contains("error: A file in small.results is open in another program", exit.Error, StringComparison.Ordinal);
        }

        await trial.RunAsync();
        await trial.AssertUsualBytesAsync();
    }
}
