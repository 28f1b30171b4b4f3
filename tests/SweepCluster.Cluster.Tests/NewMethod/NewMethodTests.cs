using System.Text.Json.Nodes;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Tests.Nodes;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports;
using SweepCluster.Reports.Content;
using SweepCluster.Testing;

namespace SweepCluster.Cluster.Tests.NewMethod;

/// <summary>The product knows nothing of <see cref="WorstMissModule"/>. It is only added to the two lists of methods.</summary>
public sealed class NewMethodTests : IAsyncDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task A_method_from_outside_runs_on_a_node_resumes_on_the_next_and_reaches_the_report()
    {
        const int LastTile = 49;
        var (interrupted, _) = await RunAsync(tile => Assert.NotEqual(LastTile, tile));

        var (finished, tally) = await RunAsync(_ => { });

        Assert.InRange(interrupted.Phases[^1].TilesDone, 1, LastTile);
        Assert.Equal(finished.Tiles - interrupted.TilesDone, finished.TilesComputed);
        Assert.Equal(Serial.Tally(Open(_ => { })).Save(), tally);

        using var folder = new TempFolder();
        var result = Open(_ => { }).Finish(tally);
        ResultFiles.Write(new Report(result, [.. MethodReports.All, new WorstMissReport()]), folder.Root);
        var misses = result.Regions[0].Fit.Select(count => Math.Abs(count.Observed - count.Predicted));
        var (worst, miss) = misses.Index().MaxBy(one => one.Item);
        var written = JsonNode.Parse(File.ReadAllText(folder.Path("result.json")))!["regions"]![0]!["worst_miss"]!;
        Assert.Equal(miss, (double)written["miss"]!, tolerance: 1e-9);
        Assert.Contains($"Observation {worst} is missed by most.", File.ReadAllText(folder.Path("report.html")), StringComparison.Ordinal);
    }

    private static Sweep Open(Action<long> beforeTile) =>
        new(Samples.Job(regions: 1, steps: 5), new(), [.. Modules.All, new WorstMissModule(beforeTile)]);

    /// <summary>The life of one node on the test's database. The tally is empty unless the sweep finishes.</summary>
    private async Task<(SweepStatus Status, byte[] Tally)> RunAsync(Action<long> beforeTile)
    {
        var sweep = Open(beforeTile);
        var source = new SweepSource(Sweep.Fingerprint, (_, _) => OpenSweep.Of(sweep));
        await using var node = await cluster.StartAsync(new SweepNode(cluster.Local with { Threads = 1 }, cluster, () => source));
        await node.Service.SubmitAsync(sweep.JobBytes, sweep.Options, Token);
        var status = await node.UntilAsync(sweep.Id, status => status.HasEnded);
        return (status, status.State == SweepState.Finished ? await node.Service.TallyAsync(sweep.Id, Token) : []);
    }
}
