namespace SweepCluster.Operations.Tests.Scale;

/// <summary>Real processes with a heap of 256 MiB, and models in which every group meets every other.</summary>
public sealed class LargeModelTests : IDisposable
{
    private static readonly SweepStart SmallHeap = new() { Environment = { ["DOTNET_GCHeapHardLimit"] = "10000000" } };

    private readonly TempFolder folder = new();

    [Theory]
    [InlineData(50, 0, "")]
    [InlineData(62, 2, @"needs about \d+ MB of memory, and the node has 219 MB for sweeps\. Give it more, or use a smaller model")]
    [InlineData(150, 1, @"the process may take 269 MB\. The model takes about \d+ MB to check, and [\d,]+ MB to run")]
    [InlineData(250, 1, @"^error: There is not enough memory: the process may take 269 MB\. .*Use more memory.* a smaller model\.\n$")]
    public async Task A_run_finishes_if_it_fits_and_otherwise_says_so_before_it_computes(int groups, int code, string message)
    {
        Repository.RequireLongTests();
        var run = await SweepProcess.RunAsync(SmallHeap, "run", Spec(groups), "--threads", "1", "--out", folder.Path("out"));

        Assert.Matches(message, run.Expect(code).Error);
    }

    [Fact]
    public async Task A_coordinator_refuses_what_it_cannot_check_and_a_worker_leaves_what_it_cannot_compile()
    {
        Repository.RequireLongTests();
        using var node = new NodeProcess(SmallHeap, FreePort.Take(), "--role", "coordinator", "--db", folder.Path("sweeps.db"));
        using var worker = new NodeProcess(SmallHeap, FreePort.Take(), "--role", "worker", "--threads", "1", "--join", node.Address);
        await worker.UntilReadyAsync();

        var refused = await Sweep("submit", Spec(150), "--cluster", node.Url);
        Assert.Contains("The model takes about", refused.Expect(2).Error);

        (await Sweep("submit", Spec(80), "--cluster", node.Url)).Expect(0);
        await worker.Process.WaitUntilAsync(
            "declining", async () => (await Sweep("nodes", "--cluster", node.Url)).Output.Contains("to others: it would need about"));
        Assert.Equal(200, await node.ProbeAsync("/readyz"));
        Assert.DoesNotContain("OutOfMemory", node.Process.Error + worker.Process.Error);
    }

    public void Dispose() => folder.Dispose();

    private string Spec(int groups)
    {
        folder.Write("model.toml", $$"""
            time = "continuous"

            [indices]
            a = {{groups}}
            b = "a"

            [parameters]
            beta = {}
            gamma = {}
            size = { default = 10000 }
            "contacts[a, b]" = { default = "(1 / (1 + abs(a - b)) + 0.001 * b + 0.0001 * a) / count(a)" }

            [let]
            "infections[a]" = "beta * S[a] * sum(b, contacts[a, b] * I[b] / size)"

            [states]
            "S[a]" = { initial = "size - 10", change = "-infections[a]" }
            "I[a]" = { initial = 10, change = "infections[a] - gamma * I[a]" }

            [outputs]
            cases = { value = "sum(a, I[a])" }
            """);
        folder.Write("cases.csv", $"day,cases\n{string.Concat(Enumerable.Range(0, 6).Select(day => $"{day},{groups * (10 + day)}\n"))}");
        return folder.Write("spec.toml", """
            model = "model.toml"

            [data]
            file = "cases.csv"
            time_column = "day"
            counts = "current"

            [fit]
            output = "cases"
            loss = "poisson"

            [estimate]
            beta = { from = 0.1, to = 3 }
            gamma = { from = 0.05, to = 0.5 }

            [optimiser]
            starts = 2
            """);
    }
}
