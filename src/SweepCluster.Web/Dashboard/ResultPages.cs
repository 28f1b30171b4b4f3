using System.Diagnostics;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports.Dashboard;
using SweepCluster.Web.Results;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Dashboard;

/// <summary>Writes and draws a sweep's answer with the report's code, once for all the browsers that show it.</summary>
internal sealed class ResultPages(ClusterService service, ResultStore results)
{
    /// <summary>A preview is kept this many times as long as it took to draw, so that pages take little from the workers' cores.</summary>
    private const int RestFactor = 200;

    private readonly SharedCache<string, Sweep> sweeps = new(capacity: 4, TimeSpan.FromMinutes(5));

    private readonly SharedCache<(string Id, string Region, SweepState), Preview> previews =
        new(capacity: 64, preview => TimeSpan.FromSeconds(Math.Clamp(RestFactor * preview.Seconds, 1.9, 5)));

    private readonly SharedCache<((string, DateTimeOffset?) Result, string Region), RegionPage> finished =
        new(capacity: 32, TimeSpan.FromMinutes(5));

    public async Task<IResultPage> PageAsync(SweepStatus sweep) => sweep.State == SweepState.Finished
        ? await FinishedAsync(sweep)
        : new PreviewPage(await OpenAsync(sweep.Id), sweep.Leaders, hasStopped: sweep.HasEnded);

    /// <param name="region">One that <see cref="PageAsync"/> lists for the same status.</param>
    /// <returns>Null if the sweep has finished or stopped since that status, and so has no preview.</returns>
    public async Task<RegionPage?> RegionAsync(SweepStatus sweep, ListedRegion region)
    {
        if (region.Standing != Standing.Fitted)
        {
            return region.WithoutFit();
        }

        return sweep.State == SweepState.Finished
            ? await finished.GetAsync((ResultStore.KeyOf(sweep), region.Name), () => DrawFinishedAsync(sweep, region.Name))
            : (await previews.GetAsync((sweep.Id, region.Name, sweep.State), () => DrawPreviewAsync(sweep, region.Name))).Page;
    }

    /// <summary>A large result takes many seconds to work out, so it stays for as long as a page of its sweep is open.</summary>
    public void Keep(SweepStatus sweep) => results.Keep(sweep);

    private async Task<FinishedPage> FinishedAsync(SweepStatus sweep) => (await results.GetAsync(sweep, CancellationToken.None)).Page;

    private async Task<RegionPage> DrawFinishedAsync(SweepStatus sweep, string region)
    {
        var page = await FinishedAsync(sweep);
        return await OwnThread.RunAsync(() => page.Region(region));
    }

    private async Task<Preview> DrawPreviewAsync(SweepStatus status, string region)
    {
        var sweep = await OpenAsync(status.Id);
        var saved = await service.PreviewAsync(status.Id, region);
        Preview Draw()
        {
            var clock = Stopwatch.StartNew();
            var page = sweep.Preview(region, saved) is { } result ? PreviewSection.Of(sweep.Job, result) : null;
            return new(page, clock.Elapsed.TotalSeconds);
        }

        try
        {
            return await WatchedWork.RunAsync(service, status, cancellation => Interrupt.Run(Draw, cancellation));
        }
        catch (OperationCanceledException)
        {
            return new(Page: null, Seconds: 0);
        }
    }

    private Task<Sweep> OpenAsync(string id) => sweeps.GetAsync(id, async () =>
    {
        var job = await service.JobAsync(id);
        return await OwnThread.RunAsync(() => Sweep.Decode(job));
    });

    private sealed record Preview(RegionPage? Page, double Seconds);
}
