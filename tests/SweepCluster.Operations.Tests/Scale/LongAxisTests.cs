namespace SweepCluster.Operations.Tests.Scale;

/// <summary>A real node whose heap is limited as a container's is, and jobs with an axis of 198,001 values.</summary>
public sealed class LongAxisTests : IDisposable
{
    private readonly TempFolder folder = new();

    [Fact]
    public async Task A_node_finishes_a_job_near_its_limit_and_refuses_a_larger_one_unharmed()
    {
        var how = new SweepStart { Environment = { ["DOTNET_GCHeapHardLimit"] = $"{150_000_000:x}" } };
        using var node = new NodeProcess(how, FreePort.Take(), "--db", folder.Path("sweeps.db"), "--threads", "1");
        await node.UntilReadyAsync();

        var refused = await Sweep("submit", Spec(regions: 19), "--cluster", node.Url);
        Assert.Matches(@"needs about \d+ MB of memory, and the node has \d+ MB", refused.Expect(2).Error);

        var id = (await Sweep("submit", Spec(regions: 5), "--cluster", node.Url)).Expect(0).Output.Trim();
        (await Sweep("results", id, "--wait", "--out", folder.Path("out"), "--cluster", node.Url)).Expect(0);
        Assert.DoesNotMatch("\"level\":\"(warning|error)\"", node.Process.Error);
    }

    public void Dispose() => folder.Dispose();

    private string Spec(int regions)
    {
        var rows =
            from region in Enumerable.Range(0, regions)
            from day in Enumerable.Range(1, 14)
            select $"2020-03-{day:00},Town {region},{10 + region + (day * day)}\n";
        folder.Write($"{regions}.csv", $"date,region,cases\n{string.Concat(rows)}");
        return folder.Write($"{regions}.toml", $$"""
            model = "sir-unrecorded"

            [data]
            file = "{{regions}}.csv"

            [grid]
            population = 1000000
            lockdown = 2020-03-08
            half_life = 6
            r0 = 3
            beta_drop = 0.1
            pi_a = { from = 0, to = 0.99, step = 0.000005 }

            [report]
            figures = 0
            """);
    }
}
