using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Security;
using SweepCluster.Cluster.Service;
using SweepCluster.Inputs.Specs;
using SweepCluster.Web.Tests.Browser;

namespace SweepCluster.Web.Tests.Access;

public sealed class ProxyTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string Secret = "a-token-that-is-long-enough-for-a-test";

    [Theory]
    [InlineData(true, "sweep.example.org", "https://sweep.example.org", null)]
    [InlineData(true, "SWEEP.example.org:443", null, null)]
    [InlineData(true, "127.0.0.1:7480", "https://sweep.example.org", null)]
    [InlineData(true, "127.0.0.1:7480", "http://[2001:db8::1]:8080", null)]
    [InlineData(true, "xn--bcher-kva.example", "https://xn--bcher-kva.example", null)]
    [InlineData(true, "localhost:8443", "https://localhost:8443", null)]
    [InlineData(false, "127.0.0.1:7480", "http://sweep.example.org", null)]
    [InlineData(false, "sweep.example.org", "http://sweep.example.org", null)]
    [InlineData(false, "sweep.example.org", "https://sweep.example.org:8443", null)]
    [InlineData(false, "sweep.example.org", "https://sweep.example.org.other.example", null)]
    [InlineData(false, "sweep.example.org", "https://sweep.example.org", "same-site")]
    [InlineData(false, "other.example", "http://other.example", "same-origin")]
    [InlineData(false, "other.example", null, null)]
    [InlineData(false, "a.sweep.example.org", null, null)]
    public void Only_the_public_urls_gain_admission(bool isAdmitted, string host, string? origin, string? site)
    {
        Uri[] urls = [new("https://sweep.example.org/under/"), new("http://[2001:db8::1]:8080/"), new("https://bücher.example/")];
        var request = new DefaultHttpContext { Request = { Scheme = "http" } }.Request;
        request.Headers.Host = host;
        request.Headers.Origin = origin;
        request.Headers["Sec-Fetch-Site"] = site;
        request.Headers["X-Forwarded-Host"] = "sweep.example.org";

        var refusal = new ApiGuard(new(Port: 0) { PublicUrls = urls }, "127.0.0.1").Refusal(request);

        Assert.Equal(isAdmitted, refusal is null);
        Assert.True(isAdmitted || refusal!.Value.Message.Contains("--public-url", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("https", true, false)]
    [InlineData("http", false, true)]
    public async Task A_browser_submits_reads_and_deletes_through_the_manuals_nginx(string scheme, bool keepsHost, bool hasToken)
    {
        Repository.RequireLongTests();
        using var nginx = new Nginx();
        using var study = new Study();
        var url = $"{scheme}://sweep.test:{nginx.Port}/sweep/";
        var token = hasToken ? ApiToken.Parse(Secret, "the test") : null;
        await using var node = await ConfiguredNode.StartAsync(new(Port: 0) { PublicUrls = [new(url)], Token = token });
        await nginx.StartAsync(node.Url, server => server
            .Replace(" ssl;", scheme == "https" ? " ssl;" : ";")
            .Replace("$http_host", keepsHost ? "$http_host" : "$proxy_host"));

        await using var tab = await chromium.OpenAsync(url.TrimEnd('/'));
        if (hasToken)
        {
            await tab.SeeAsync("input[type=password]");
            await tab.Page.TypeAsync("input[type=password]", $"{Secret}\n");
        }

        await tab.PressAsync("#open-submit");
        await tab.ChooseAsync("#choose-files", study.Write("proxied.toml", Study.Spec()), study.Data);
        await tab.PressAsync("#send[aria-disabled=false]");
        await tab.SeeAsync("#sweep-head", "proxied(?s).*Finished");
        await tab.SeeAsync("#report");
        var report = await tab.AskAsync<string>("fetch(document.getElementById('report').href).then(answer => answer.text())");
        await tab.PressAsync("#sweep-head [data-verb=delete]");
        await tab.PressAsync("#confirm-yes");
        await tab.UntilAsync("the sweep's going", async () => await node.Node.Service.ListAsync(Token) is []);

        Assert.Contains("fitted to 2 regions", report);
        Assert.All(tab.Requests.Skip(1), asked => Assert.Matches($"^({url}|data:|blob:)", asked));
        if (keepsHost)
        {
            await using var rebound = await chromium.OpenAsync(url.Replace("sweep.test", "other.test") + "api/v1/sweeps");
            await rebound.SeeAsync("body", "answers only to localhost");
        }
    }

    [Fact]
    public async Task A_client_works_through_the_manuals_nginx_and_is_told_of_its_refusals()
    {
        Repository.RequireLongTests();
        using var nginx = new Nginx();
        using var study = new Study();
        var token = ApiToken.Parse(Secret, "the test");
        var url = $"https://127.0.0.1:{nginx.Port}/sweep/";
        await using var node = await ConfiguredNode.StartAsync(new(Port: 0) { PublicUrls = [new(url)], Token = token });
        await nginx.StartAsync(node.Url, server => server.Replace("128m", "1m"));
        using var client = new ApiClient(new(url) { Token = token, Authority = Authority.Load(nginx.Certificates.Authority) });
        var sweep = SpecFile.Load(study.Write("study.toml", Study.Spec())).Sweep;
        SweepInput[] manyFiles = [.. Enumerable.Range(0, 300).Select(number => new SweepInput($"data/{number}.csv", new('0', 64)))];

        var status = await client.SubmitAsync(new Submission(sweep.JobBytes, sweep.Options) { Inputs = manyFiles }, Token);
        while (!status.HasEnded)
        {
            status = await client.WaitAsync(sweep.Id, ClusterLimits.Patience, Token);
        }

        Assert.Equal(await node.Node.Service.TallyAsync(sweep.Id, Token), await client.TallyAsync(sweep.Id, Token));
        var refusal = await Assert.ThrowsAsync<SweepServiceException>(() => client.SubmitAsync(new byte[2 << 20], sweep.Options, Token));
        Assert.Contains("A proxy refuses a job of this size", refusal.Message);
    }
}
