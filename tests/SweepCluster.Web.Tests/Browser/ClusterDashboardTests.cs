using System.Globalization;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>A real browser against real processes.</summary>
public sealed class ClusterDashboardTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    /// <summary>Without pruning, every tile keeps a worker busy for long enough to show on the page.</summary>
    private const string SubmitUnpruned = """
        {
          const send = fetch;
          fetch = (url, options) => send(url.startsWith('api/v1/sweeps?') ? `${url}&prune=false&tile_points=20000` : url, options);
        }
        """;

    private const string Profile = "document.querySelector('#region [data-key=profile-r0]').src";

    private readonly Study study = new();
    private readonly Gate gate = new();

    [Fact]
    public async Task A_user_submits_watches_loses_a_worker_pauses_resumes_opens_the_report_and_deletes()
    {
        Repository.RequireLongTests();
        gate.ShutAfter("search", 0);
        using var cluster = new ProcessCluster(study.Path("sweeps.db"), new() { Environment = gate.Environment });
        cluster.StartCoordinators(1, "--role", "coordinator");
        var worker = cluster.StartWorker("--simd", "scalar");
        await cluster.UntilReadyAsync();
        await using var tab = await chromium.OpenAsync($"{cluster.Urls}/");
        await tab.Page.EvaluateExpressionAsync(SubmitUnpruned);
        await tab.SeeAsync("#sweeps", "no sweeps yet");
        await tab.LookAsync("empty");

        await tab.DropAsync(study.Write("two-countries.toml", Study.Spec(step: 0.004m)), study.Path("data"));
        await tab.SeeAsync("#chosen", @"Spec\s+two-countries\.toml(?s).*data/cases\.csv\s+data/cases\.csv");
        await tab.Page.TypeAsync("[name=owner]", "ada");
        await tab.LookAsync("submit");
        await tab.ClickAsync("#send");
        var pacing = PaceAsync(worker.Process);

        await tab.SeeAsync("#sweep-head", "two-countries(?s).*by ada.*Running");
        var first = await PercentAboveAsync(tab, 0);
        await PercentAboveAsync(tab, first);
        await tab.SeeAsync("#region-list", "United Kingdom");
        await tab.SeeAsync("#region figure:has([data-key=profile-r0])", "among the points tried so far");
        var early = await tab.AskAsync<string>(Profile);
        await tab.UntilAsync("the profile's filling in", async () => await tab.AskAsync<string>(Profile) != early);
        await tab.LookAsync("running");

        await tab.ClickAsync(".back");
        await tab.SeeAsync("#nodes", $@"{worker.Address}(?s).*two-countries: \d+ leases?.*[1-9]\d* % busy");
        await tab.SeeAsync("#sweeps", @"two-countries(?s).*ada\s+Running.*search\s+[\d.]+ [kMG]\s+\d");
        await tab.LookAsync("overview");
        worker.Process.Kill();
        await pacing;
        gate.Open();
        await tab.SeeAsync("#sweeps", "No worker is there");
        await tab.UntilAsync("the worker's leaving", async () => !(await tab.VisibleAsync("#nodes"))!.Contains(worker.Address));

        await tab.PressAsync("#sweeps [data-verb=pause]");
        await tab.SeeAsync("#sweeps", "Paused");
        await cluster.StartWorker().UntilReadyAsync();
        Assert.True(await tab.HasFocusAsync("#sweeps [data-verb=resume]"), "The updates took the keyboard's focus away.");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.PressAsync("#sweeps a.name");
        await tab.SeeAsync("#sweep-head", "Finished");

        await tab.SeeAsync("#files", @"result\.json");
        await tab.ClickAsync("#region-list [data-key=France]");
        await tab.SeeAsync("#region img[alt^=France]");
        await tab.LookAsync("finished");
        await tab.ClickAsync("#report");
        var opened = await tab.Page.Browser.WaitForTargetAsync(target => target.Url.EndsWith("report.html", StringComparison.Ordinal));
        await using (var report = new Tab(await opened.PageAsync()))
        {
            await report.SeeAsync("h1", "sir-unrecorded fitted to 2 regions");
        }

        await tab.PressAsync("#sweep-head [data-verb=delete]");
        await tab.SeeAsync("#confirm", "Delete two-countries");
        await tab.LookAsync("confirm");
        await tab.PressAsync("#confirm-yes");
        await tab.SeeAsync("#sweeps", "no sweeps yet");

        Assert.Empty(tab.Complaints);
        Assert.All(tab.Requests, url => Assert.Matches($"^({cluster.Urls}/|data:)", url));
        Assert.Single(tab.Requests, $"{cluster.Urls}/");
    }

    [Fact]
    public async Task The_page_says_when_it_has_lost_the_cluster_and_recovers_without_reloading()
    {
        using var cluster = new ProcessCluster(study.Path("sweeps.db"));
        cluster.StartCoordinators(1);
        await cluster.UntilReadyAsync();
        var node = cluster.Coordinators[0];
        await using var tab = await chromium.OpenAsync($"{node.Url}/");
        await tab.SeeAsync("#pulse", "Live");

        node.Process.Send(Signal.Terminate);
        await node.Process.WaitForExitAsync();
        await tab.SeeAsync("#lost", "Lost the cluster.*What you see is from");
        await tab.LookAsync("lost");
        node.Restart();
        await node.UntilReadyAsync();
        (await WarmSweep.RunAsync("submit", study.Write("later.toml", Study.Spec()), "--cluster", node.Url)).Expect(0);

        await tab.SeeAsync("#sweeps", "later");
        Assert.Null(await tab.VisibleAsync("#lost"));
        Assert.Single(tab.Requests, $"{node.Url}/");
        Assert.All(tab.Complaints, complaint => Assert.StartsWith("Failed to load resource", complaint));
    }

    [Fact]
    public async Task A_local_run_prints_the_address_of_its_dashboard_and_keeps_it_while_a_page_is_open()
    {
        Chromium.Require();
        var spec = study.Write("local.toml", Study.Spec());
        gate.ShutAfter("search", 0);
        using var run = SweepProcess.Start(
            new SweepStart { Environment = gate.Environment }, "run", spec, "--dashboard", "--out", study.Path("out"));
        var url = (await run.WaitForAsync(@"The dashboard is at (http://127\.0\.0\.1:\d+/)")).Groups[1].Value;
        await using var tab = await chromium.OpenAsync(url);

        await tab.ClickAsync("#sweeps a.name");
        gate.Open();
        await tab.SeeAsync("#files", @"report\.html");
        await run.WaitForAsync("The dashboard stays at");
        Assert.Empty(tab.Complaints);
        run.Send(Signal.Interrupt);

        (await run.WaitForExitAsync()).Expect(0);
    }

    public void Dispose()
    {
        study.Dispose();
        gate.Dispose();
    }

    private static async Task<double> PercentAboveAsync(Tab tab, double least)
    {
        var percent = 0.0;
        await tab.UntilAsync($"more than {least} %", async () =>
        {
            var shown = await tab.SeeAsync("[data-key=Done] dd", @"[\d.]+");
            percent = double.Parse(shown.Value, CultureInfo.InvariantCulture);
            return percent > least;
        });
        return percent;
    }

    /// <summary>Lets tiles through at a steady pace while the worker lives, so that the page has a rate and a time left to show.</summary>
    private async Task PaceAsync(SweepProcess worker)
    {
        for (var tiles = 1; !worker.HasExited; tiles++)
        {
            gate.ShutAfter("search", tiles);
            await Task.Delay(50, Token);
        }
    }
}
