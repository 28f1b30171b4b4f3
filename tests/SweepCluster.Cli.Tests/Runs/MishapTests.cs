using System.Diagnostics;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

public sealed class MishapTests
{
    [Fact]
    public async Task A_second_run_on_the_same_folder_is_refused_and_the_first_is_unharmed()
    {
        using var trial = new Trial("small");
        using var gate = new Gate();
        gate.ShutAfter("search", 0);
        using var first = trial.Start(gate: gate);
        await first.WaitForAsync("^Fitting ");

        var second = await trial.RunAsync(expecting: 1);

        Assert.StartsWith("error: Another sweep is using small.results.", second.Error, StringComparison.Ordinal);
        gate.Open();
        (await first.WaitForExitAsync()).Expect(0);
        await trial.AssertUsualBytesAsync();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4096)]
    public async Task A_damaged_database_is_named_and_left_as_it_is(int soundBytes)
    {
        using var trial = new Trial("small");
        await trial.RunAsync();
        var bytes = File.ReadAllBytes(trial.Result("progress.db"));
        new Random(1).NextBytes(bytes.AsSpan(soundBytes));
        File.WriteAllBytes(trial.Result("progress.db"), bytes);

        var exit = await trial.RunAsync(expecting: 1);

        Assert.Matches(@"\nerror: .*progress\.db.* damaged.*\n$", exit.Error);
        Assert.Equal(bytes, File.ReadAllBytes(trial.Result("progress.db")));
        await trial.AssertUsualBytesAsync();
    }

    /// <summary>The disk is a small file system that only this run can see. What it holds is then copied to one with room.</summary>
    [Theory]
    [InlineData("16k")]
    [InlineData("400k")]
    public async Task A_full_disk_is_named_and_the_run_finishes_once_there_is_room(string size)
    {
        Repository.Require(OperatingSystem.IsLinux() && await CanMountAsync(), "a mount namespace of its own");
        using var trial = new Trial("search");
        trial.Through = ["unshare", "--map-root-user", "--mount", "sh", "-c", $"""
            mkdir disk && mount -t tmpfs -o size={size} tmpfs disk || exit
            "$@"; echo "exit $?" >&2
            cp -r disk/out search.results
            """, "sh"];

        var exit = await trial.RunAsync("--out disk/out");

        Assert.Matches(@"(?m)^error: .*disk.* is full.*\nexit 1$", exit.Error);
        trial.Through = [];
        await trial.RunAsync();
        await trial.AssertUsualBytesAsync();
    }

    [Fact]
    public async Task A_mistake_in_the_spec_exits_2_with_its_line_and_makes_no_folder()
    {
        using var trial = new Trial("small");
        trial.Edit("small.toml", "pi_a =", "pia =");

        var exit = await trial.RunAsync(expecting: 2);

        Assert.Matches(@"^error: small\.toml:16:1: .*'pia'.*'pi_a'", exit.Error);
        Assert.False(Directory.Exists(trial.Result()));
    }

    [Fact]
    public async Task An_output_folder_that_is_a_file_is_refused_and_left_as_it_is()
    {
        using var trial = new Trial("small");
        var before = File.ReadAllBytes(trial.Spec);

        var exit = await trial.RunAsync("--out small.toml", expecting: 2);

        Assert.Equal("error: small.toml is a file. Give --out a folder.\n", exit.Error);
        Assert.Equal(before, File.ReadAllBytes(trial.Spec));
    }

    private static async Task<bool> CanMountAsync()
    {
        using var probe = Process.Start(new ProcessStartInfo("sh", ["-c", "unshare --map-root-user --mount true 2>/dev/null"]))!;
        await probe.WaitForExitAsync();
        return probe.ExitCode == 0;
    }
}
