using Google.Protobuf;
using SweepCluster.Cluster.Coordinating;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Cluster.Tests.Nodes;
using SweepCluster.Cluster.Wire;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;
using static SweepCluster.Cluster.Tests.Nodes.NodeRequests;

namespace SweepCluster.Cluster.Tests.Formats;

/// <summary>
/// <c>format-1.db</c> was written by a coordinator node. It holds a finished bootstrap, posterior and simulation, and a search that
/// was paused after a snapshot and some more events. Never write it again: a new format gets a file of its own.
/// </summary>
public sealed class StoredFormatTests : IAsyncDisposable
{
    private readonly TestCluster cluster = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public ValueTask DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task Finished_sweeps_of_format_1_give_their_results()
    {
        var (node, sweeps) = await OpenAsync();
        var results = new List<Engine.Results.SweepResult>();
        foreach (var status in sweeps.Where(status => status.State == SweepState.Finished))
        {
            results.Add(
                Sweep.Decode(await node.Service.JobAsync(status.Id, Token)).Finish(await node.Service.TallyAsync(status.Id, Token)));
            Assert.Equal(status.Id, Sweep.Create(results[^1].Job).Id);
        }

        var bootstrap = results.Single(result => result.Job.Bootstrap is not null).Regions[0];
        var posterior = results.Single(result => result.Job.Posterior is not null).Regions[0].Posterior!;
        var simulation = results.Single(result => result.Simulation is not null).Simulation!;
        Assert.Equal(
            "729 54.595314 54.142618 80 2.512287 5 328.524",
            $"{bootstrap.Points} {bootstrap.Best.Loss:F6} {bootstrap.Bootstrap!.Losses.Average():F6} {posterior.Losses.Count} " +
            $"{posterior.Marginals[0].Mean:F6} {simulation.Runs.Count} {simulation.Runs[^1].Peak:F3}");
    }

    [Fact]
    public async Task A_paused_sweep_of_format_1_goes_on_from_its_snapshot_and_events()
    {
        var (node, sweeps) = await OpenAsync();
        var paused = await node.Service.StatusAsync(sweeps.Single(status => status.State == SweepState.Paused).Id, Token);

        await node.Service.ResumeAsync(paused.Id, Token);

        var finished = await node.UntilAsync(paused.Id, status => status.HasEnded);
        Assert.Equal((561, paused.Tiles - paused.TilesDone), (paused.TilesDone, finished.TilesComputed));
        Assert.Equal(
            Serial.Tally(Sweep.Decode(await node.Service.JobAsync(paused.Id, Token))).Save(),
            await node.Service.TallyAsync(paused.Id, Token));
    }

    [Fact]
    public async Task Messages_are_sent_by_our_serializer_under_names_that_never_change()
    {
        var serialization = (await cluster.StartAsync(cluster.Local)).System.Serialization;
        IMessage[] messages =
        [
            new StoredBatch(), new Submit(), new Summary(), new Offer(), new Ready(), new Grant(), new Report(), new Withdraw(),
            new LargeMessage(),
        ];

        Assert.All(messages, message => Assert.Equal(7_301, serialization.FindSerializerFor(message).Identifier));
        Assert.Equal(
            "sealed submit summary offer ready grant report withdraw parcel", string.Join(' ', messages.Select(WireSerializer.ManifestOf)));
    }

    // The real fingerprint covers the C library, which these jobs' unfinished tiles do not use.
    private static SweepSource Source() => new("format-1", (job, options) => OpenSweep.Of(Sweep.Decode(job, options)));

    private async Task<(SweepNode Node, IReadOnlyList<SweepStatus> Sweeps)> OpenAsync()
    {
        File.Copy(Repository.Path("tests", "SweepCluster.Cluster.Tests", "Formats", "format-1.db"), cluster.DatabasePath);
        var node = await cluster.StartAsync(
            new SweepNode(cluster.Coordinator with { Roles = NodeRoles.Coordinator | NodeRoles.Worker }, cluster, Source));
        return (node, await RetryAsync(() => node.Service.ListAsync(), _ => true));
    }
}
