using System.Security.Cryptography;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

public sealed class OutputTests
{
    [Fact]
    public async Task A_piped_run_prints_plain_fits_and_records_how_they_came_about()
    {
        using var trial = new Trial("small");
        trial.Edit("small.toml", "to = 0.999", "to = 0.995");

        var exit = await trial.RunAsync();

        Assert.Matches(@"^United Kingdom: RMS 61\d\.\d+, beta_drop 0\.1\d+ \(.*\), pi_a 0\.995 \(.*\)\n$", exit.Output);
        Assert.Contains(
            "\nwarning: United Kingdom: The estimate of pi_a, 0.995, is on the upper edge", exit.Error, StringComparison.Ordinal);
        Assert.Matches(@"^Fitting .* on a grid of ([^\n]+ points)\.\n(?s:.*)\nWhat was found:\n(- .*\n)+Done in [^:]+: \1", exit.Error);
        Assert.DoesNotContain(exit.Error, character => character != '\n' && char.IsControl(character));

        var record = trial.Json("run.json");
        Assert.Equal((long)trial.Json("result.json")["regions"]![0]!["points"]!, (long)record["points"]!);
        Assert.Equal(
            ((string[])["small.toml", "cases.csv"]).Select(file => (file, Hash(trial.Folder.Path(file)))),
            record["inputs"]!.AsArray().Select(input => ((string)input!["path"]!, (string)input["sha256"]!)));

        static string Hash(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));
    }

    [Fact]
    public async Task A_run_in_a_terminal_draws_a_bar_and_then_a_table()
    {
        Repository.Require(OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "script, to make a terminal");
        using var trial = new Trial("small");
        trial.Through = ["sh", "-c", """SWEEP="$1" exec script -qec 'stty cols 100 rows 40; "$SWEEP" run small.toml' /dev/null""", "sh"];

        var screen = (await trial.RunAsync()).Output;

        Assert.Matches(@"search .* \d+ %", screen);
        Assert.Matches(@"Region.*RMS.*beta_drop.*pi_a.*\n+.*\n+.*United Kingdom.*596\.1.*0\.084.*0\.996", screen);
        await trial.AssertUsualBytesAsync();
    }

    [Fact]
    public async Task Simulate_refuses_a_spec_that_fits()
    {
        using var trial = new Trial("small");

        var exit = (await WarmSweep.RunAsync("simulate", trial.Spec)).Expect(2);

        Assert.Contains("no [simulate] section", exit.Error, StringComparison.Ordinal);
    }
}
