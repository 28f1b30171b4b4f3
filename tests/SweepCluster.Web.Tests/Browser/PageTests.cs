using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>A real browser against nodes in this process.</summary>
public sealed class PageTests(Chromium chromium, WebNode open, SecuredWebNode secured)
    : IClassFixture<Chromium>, IClassFixture<WebNode>, IClassFixture<SecuredWebNode>
{
    [Fact]
    public async Task A_fault_in_a_spec_is_shown_at_its_line_and_the_corrected_spec_is_taken()
    {
        using var study = new Study();
        var spec = study.Write("slip.toml", Study.Spec(r0To: 3.1m).Replace("pi_a =", "pi_b =", StringComparison.Ordinal));
        await using var tab = await chromium.OpenAsync($"{open.Url}/");

        await tab.PressAsync("#open-submit");
        await (await tab.Page.QuerySelectorAsync("#chooser")).UploadFileAsync(spec, study.Data, study.Write("notes.txt", ""));
        await tab.SeeAsync("#chosen", @"so not sent: notes\.txt");
        await tab.PressAsync("#send");

        await tab.SeeAsync("#submit-fault", @"slip\.toml, line 21(?s).*pi_b");
        await tab.SeeAsync(".excerpt .wrong", @"^21\s+pi_b = ");
        await tab.SeeAsync(".excerpt mark", "^pi_b$");
        await tab.LookAsync("refused");
        await tab.DropAsync(study.Write("slip.toml", Study.Spec(r0To: 3.1m)));
        await tab.UntilAsync("the fault's going", async () => await tab.VisibleAsync(".excerpt") is null);
        await tab.PressAsync("#send");
        await tab.SeeAsync("#sweep-head", "slip(?s).*Finished");
        Assert.Contains("400", Assert.Single(tab.Complaints));
    }

    [Fact]
    public async Task A_fit_with_no_grid_shows_each_series_and_profile_of_each_region_before_and_after_it_ends()
    {
        const string Endless = """
            [posterior]
            burn_in = 10000000

            [posterior.priors]
            start = { from = 10, to = 1000 }
            rate = { from = 0.01, to = 2 }
            """;
        var sampling = await open.Http.SubmitAsync(Towns.Form(Endless, isShared: false), query: "name=sampling");
        await using var tab = await chromium.OpenAsync($"{open.Url}/#/sweeps/{sampling["id"]}");

        await tab.SeeAsync("[data-key=Phase]", "Posterior");
        await tab.ClickAsync("#sweep-head [data-verb=pause]");
        await tab.ClickAsync("#region-list [data-key=South]");
        await tab.SeeAsync("#region figure:has([data-key=profile-rate][alt^=South])", "refitted");
        await tab.SeeAsync("#region figure:has([data-key=fit-well])", "best fit so far, beside 16 observations");
        Assert.Null(await tab.VisibleAsync("[data-key=Points]"));
        await tab.LookAsync("estimating");

        var finished = await open.Http.SubmitAsync(Towns.Form("", isShared: true), query: "name=towns");
        await tab.Page.EvaluateExpressionAsync($"location.hash = '#/sweeps/{finished["id"]}'");
        await tab.SeeAsync("#sweep-head", "towns(?s).*Finished");
        await tab.SeeAsync("#region-list", @"North\s+32\s+[\d.]+\s+(19|20)\d(?s).*South\s+32\s+[\d.]+\s+(39|40)\d.*calibrated");
        await tab.SeeAsync("#region figure:has([data-key=north-fit-ill])", "16 observations, under");
        await tab.SeeAsync("#closing figure:has([data-key=profile-rate])", "fits from");
        await tab.LookAsync("estimated");
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task Names_stay_text_and_can_be_searched_for()
    {
        const string Name = "<img src=x onerror=alert(1)>\"&amp;";
        var job = Samples.Job(regions: 10, steps: 5);
        var sweep = Sweep.Create(job with
        {
            Model = job.Model with { Name = "<b>model</b>" },
            Regions = [job.Regions[0] with { Name = "</svg><script>region</script>" }, .. job.Regions.Skip(1)],
        });
        await open.Node.Service.SubmitAsync(
            new Submission(sweep.JobBytes, sweep.Options) { Name = Name, Owner = "<i>owner", Inputs = [new("<u>.toml", "00")] }, Token);
        await open.Http.FinishAsync(Study.Spec(r0To: 3.2m), "name=plain");
        await using var tab = await chromium.OpenAsync($"{open.Url}/");

        await tab.SeeAsync("#sweeps", "plain");
        await tab.Page.TypeAsync("#sweep-search", "<I>OWN");
        await tab.UntilAsync("one row", async () => await tab.VisibleAsync("#sweeps a.name") == Name);
        await tab.SeeAsync("#sweeps", "<b>model</b>(?s).*<i>owner");
        await tab.ClickAsync("#sweeps a.name");
        await tab.SeeAsync("#sweep", "</svg><script>region</script>(?s).*Region 10.*<u>.toml");
        await tab.SeeAsync("#region img[alt^='</svg><script>']");
        await tab.Page.TypeAsync("#region-search", "region 10");
        await tab.SeeAsync("#region img[alt^='Region 10']");

        Assert.Null(await tab.VisibleAsync("main :is(b, i, u, script, img[src=x])"));
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task Over_tls_the_page_asks_for_the_token_and_its_links_open_the_files()
    {
        var id = await secured.Http.FinishAsync(Study.Spec(), "name=private");
        await using var tab = await chromium.OpenAsync($"{secured.Url}/#/sweeps/{id}");

        await tab.SeeAsync("#sign-in");
        await tab.LookAsync("sign-in");
        Assert.Empty(tab.Complaints);
        await tab.Page.Keyboard.TypeAsync("not-the-token-of-this-cluster\n");
        await tab.SeeAsync("#sign-in-fault", "The token is wrong");
        Assert.DoesNotContain("private", await tab.Page.GetContentAsync());
        await tab.Page.Keyboard.TypeAsync($"{secured.Secret}\n");
        await tab.SeeAsync("#sweep-head", "private");

        await using var report = await chromium.OpenAsync(await tab.AskAsync<string>("document.getElementById('report').href"));
        await report.SeeAsync("h1", "fitted to 2 regions");
        Assert.Empty(report.Complaints);
        Assert.Empty(await tab.Page.GetCookiesAsync());
        Assert.DoesNotContain(tab.Requests, url => url.Contains(secured.Secret, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_page_of_another_origin_can_neither_read_the_dashboard_nor_act_through_it()
    {
        var id = await open.Http.FinishAsync(Study.Spec(r0To: 3.3m));
        var before = (await open.Node.Service.ListAsync(Token)).Count;
        await using var elsewhere = new WebNode();
        await elsewhere.InitializeAsync();
        await using var tab = await chromium.OpenAsync($"{elsewhere.Url}/healthz");

        var outcomes = await tab.Page.EvaluateFunctionAsync<string[]>(
            """
            async (url, id, spec, counts) => {
              const body = new FormData();
              body.append('spec', new Blob([spec]), 'theirs.toml');
              body.append('file', new Blob([counts]), 'cases.csv');
              const send = (route, options) => fetch(url + route, options).then(answer => answer.text(), () => 'blocked');
              const frame = Object.assign(document.createElement('iframe'), { src: url });
              await new Promise(resolve => document.body.appendChild(frame).addEventListener('load', resolve));
              return [
                await send('/dashboard/overview'),
                await send(`/api/v1/sweeps/${id}`, { method: 'DELETE' }),
                await send('/api/v1/sweeps', { method: 'POST', mode: 'no-cors', body }),
              ];
            }
            """,
            open.Url,
            id,
            Study.Spec(r0To: 3.4m),
            Study.Counts);

        Assert.Equal(["blocked", "blocked", "blocked"], outcomes);
        Assert.Contains(tab.Complaints, complaint => complaint.Contains("frame-ancestors", StringComparison.Ordinal));
        Assert.Equal(before, (await open.Node.Service.ListAsync(Token)).Count);
    }
}
