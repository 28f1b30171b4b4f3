using System.Diagnostics;
using System.Text.Json.Nodes;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.Nodes;

internal sealed class DashboardBenchmark : IBenchmark
{
    private const int StoredSweeps = 500;
    private const int ManyRegions = 3_000;
    private const int Pages = 10;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(6);

    public string Name => "dashboard";

    public string About => "With 500 stored sweeps, one of 3,000 regions: how soon a page opens, and what ten open pages cost a sweep.";

    public async Task RunAsync(Bench bench)
    {
        using var cluster =
            new ProcessCluster(Path.Combine(bench.NewFolder(), "sweeps.db"), new() { Executable = await bench.SweepAsync() });
        cluster.StartCoordinators(1, "--role", "coordinator");
        cluster.StartWorker();
        cluster.StartWorker();
        await cluster.UntilReadyAsync();
        using var api = new ApiClient(new(cluster.Urls));
        var large = await FinishAsync(api, Samples.Job(ManyRegions, steps: 3));
        await Parallel.ForAsync(1, StoredSweeps, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (seed, _) =>
            await FinishAsync(api, Samples.Job(regions: 1, steps: 3) with { Regions = [Samples.Region($"Town {seed}", seed)] }));

        await MeasureOpeningAsync(bench, cluster.Urls, large);
        await MeasureCostAsync(bench, cluster, api);
    }

    private static async Task<string> FinishAsync(ApiClient api, Job job)
    {
        var sweep = Sweep.Create(job);
        var status = await api.SubmitAsync(sweep.JobBytes, sweep.Options);
        while (!status.HasEnded)
        {
            status = await api.WaitAsync(status.Id, ClusterLimits.Patience);
        }

        BenchmarkException.ThrowUnless(status.State == SweepState.Finished, $"A sweep did not finish: {status.Failure}");
        return status.Id;
    }

    private static async Task MeasureOpeningAsync(Bench bench, string url, string large)
    {
        await using var chromium = new Chromium();
        await (await chromium.OpenAsync($"{url}/healthz")).DisposeAsync();
        var table = new MarkdownTable("Until the browser shows", "First time (s)", "Later (s)", "Target");
        await AddAsync("The list of sweeps", "", "#sweeps a.name", "1");
        await AddAsync("The estimates of 3,000 regions", $"#/sweeps/{large}", "#region-list a", "1");
        await AddAsync("A region's figures there", $"#/sweeps/{large}", "#region img", "");
        table.Print();

        async Task AddAsync(string what, string route, string selector, string target)
        {
            var first = await OpenAsync(route, selector);
            var later = await bench.RepeatAsync(() => OpenAsync(route, selector));
            table.Add(what, $"{first:0.00}", $"{later.Median():0.00}", target);
        }

        // The page's own clock starts when its address is entered.
        async Task<double> OpenAsync(string route, string selector)
        {
            await using var tab = await chromium.OpenAsync($"{url}/{route}");
            return await tab.Page.EvaluateFunctionAsync<double>(
                """
                async selector => {
                  while (!document.querySelector(selector)?.checkVisibility()) await new Promise(resolve => setTimeout(resolve, 10));
                  return performance.now() / 1000;
                }
                """,
                selector);
        }
    }

    /// <summary>
    /// One long sweep is watched and left alone by turns. The pages are their requests, as the browsers would be elsewhere.
    /// </summary>
    private static async Task MeasureCostAsync(Bench bench, ProcessCluster cluster, ApiClient api)
    {
        var sweep = Sweep.Create(Samples.Job(ManyRegions, steps: 300), new() { Prune = false });
        await api.SubmitAsync(sweep.JobBytes, sweep.Options);
        while ((await api.StatusAsync(sweep.Id)).Leaders.Count < Pages)
        {
            await Task.Delay(500);
        }

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(cluster.Urls) };
        await WatchAsync(Pages);
        await WatchAsync(Pages);
        var pairs = await bench.RepeatAsync(async () => (Alone: await WatchAsync(0), Watched: await WatchAsync(Pages)));

        var slowing = 1 - pairs.Median(pair => pair.Watched.Rate / pair.Alone.Rate);
        var extraCores = pairs.Median(pair => pair.Watched.Cores - pair.Alone.Cores);
        var table = new MarkdownTable("Pages", "The sweep is slower by", "More of the two cores goes to the coordinator", "Target");
        table.Add($"{Pages}", $"{100 * slowing:0.0} %", $"{100 * extraCores / 2:0.0} %", "3 %");
        table.Print();

        async Task<(double Rate, double Cores)> WatchAsync(int pages)
        {
            var before = await ReadAsync();
            var clock = Stopwatch.StartNew();
            await Task.WhenAll([Task.Delay(Window), .. Enumerable.Range(0, pages).Select(page => PollAsync(http, sweep.Id, page))]);
            var seconds = clock.Elapsed.TotalSeconds;
            var after = await ReadAsync();
            return ((after.Points - before.Points) / seconds, (after.Cpu - before.Cpu) / seconds);
        }

        async Task<(double Points, double Cpu)> ReadAsync() => (
            (await Task.WhenAll(cluster.Workers.Select(worker => worker.MetricAsync("sweep_worker_points_total")))).Sum(),
            await cluster.Coordinators[0].MetricAsync("process_cpu_seconds_total"));
    }

    /// <summary>Half of the pages show the list, and each of the others its own region of the running sweep.</summary>
    private static async Task PollAsync(HttpClient http, string id, int page)
    {
        await Task.Delay(TimeSpan.FromSeconds((double)page / Pages));
        var known = "";
        using var seconds = new PeriodicTimer(TimeSpan.FromSeconds(1));
        for (var second = 1; ; second++)
        {
            await http.GetStringAsync(page % 2 == 0 ? "dashboard/overview" : $"dashboard/sweeps/{id}");
            if (page % 2 == 1)
            {
                var answer = await http.GetStringAsync($"dashboard/sweeps/{id}/result?region=Region {page}&known={known}");
                var parts = JsonNode.Parse(answer)!["parts"]!.AsArray();
                var region = (string?)parts.Single(part => (string?)part!["id"] == "region")!["html"];
                BenchmarkException.ThrowUnless(region?.Contains("<img", StringComparison.Ordinal) != false, "A page got no figures.");
                known = string.Join(',', parts.Select(part => (string?)part!["version"]));
            }

            if (second == Window.TotalSeconds)
            {
                return;
            }

            await seconds.WaitForNextTickAsync();
        }
    }
}
