namespace SweepCluster.Cli.Tests.Runs;

public sealed class SameBytesTests
{
    [Theory]
    [InlineData("search", 1, 512, "--no-prune")]
    [InlineData("search", 3, 256, "--tile-points 997")]
    [InlineData("search", 7, 128, "--no-share --tile-points 5000011")]
    [InlineData("likelihood", 3, 256, "--tile-points 997")]
    [InlineData("posterior", 3, 256, "")]
    [InlineData("simulate", 3, 256, "--tile-points 997")]
    public async Task Threads_width_tile_size_pruning_and_sharing_change_no_byte(string spec, int threads, int bits, string more)
    {
        using var trial = new Trial(spec);

        await trial.RunAsync($"--threads {threads} --simd {bits} {more}");

        await trial.AssertUsualBytesAsync();
        var node = Assert.Single(trial.Json("run.json")["nodes"]!.AsArray())!;
        Assert.Equal((threads, bits), ((int)node["threads"]!, (int)node["simd_bits"]!));
    }
}
