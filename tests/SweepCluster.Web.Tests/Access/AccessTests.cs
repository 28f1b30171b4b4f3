using System.Net;
using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Security;
using SweepCluster.Web.Results;

namespace SweepCluster.Web.Tests.Access;

public sealed class AccessTests(SecuredWebNode secured, WebNode open) : IClassFixture<SecuredWebNode>, IClassFixture<WebNode>
{
    private static readonly (string Method, string Route)[] Routes =
    [
        ("GET", "/dashboard/overview"),
        ("GET", "/dashboard/sweeps/ID"),
        ("GET", "/dashboard/sweeps/ID/figures"),
        ("GET", "/api/v1/sweeps/ID/files"),
        ("GET", "/api/v1/sweeps/ID/files/result.json"),
        ("GET", "/api/v1/sweeps/ID/files.zip"),
        ("POST", "/api/v1/sweeps"),
        ("DELETE", "/api/v1/sweeps/ID"),
    ];

    [Fact]
    public async Task Without_the_token_only_the_empty_page_is_served()
    {
        var id = await secured.Http.FinishAsync(Study.Spec());
        using var stranger = secured.NewClient();

        await AssertAllRefusedAsync(stranger, id, 401);
        Assert.Contains("data-token=\"needed\"", await stranger.GetStringAsync("/", Token));
        await secured.Http.GetAsync($"/api/v1/sweeps/{id}", Token).JsonAsync();
    }

    [Theory]
    [InlineData("Origin", "https://example.org")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    [InlineData("Sec-Fetch-Site", "same-site")]
    public async Task A_request_from_another_origin_is_refused_with_or_without_a_token(string header, string value)
    {
        foreach (var node in new[] { open, secured })
        {
            var id = await node.Http.FinishAsync(Study.Spec());
            using var page = node.NewClient();
            page.DefaultRequestHeaders.Authorization = node.Http.DefaultRequestHeaders.Authorization;
            page.DefaultRequestHeaders.Add(header, value);

            await AssertAllRefusedAsync(page, id, 403);
            await page.GetAsync("/", Token).JsonAsync(403);
        }
    }

    [Fact]
    public async Task A_link_reads_the_files_of_its_own_sweep_and_nothing_else()
    {
        var id = await secured.Http.FinishAsync(Study.Spec());
        var other = await secured.Http.FinishAsync(Study.Spec(r0To: 3.8m));
        var folder = (string)(await secured.Http.GetAsync($"/dashboard/sweeps/{id}", Token).JsonAsync())["files"]!;
        using var browser = secured.NewClient();

        Assert.DoesNotContain(secured.Secret, folder);
        Assert.Equal(id, (string?)(await browser.GetAsync($"/{folder}/result.json", Token).JsonAsync())["id"]);
        await browser.GetAsync($"/{folder.Replace(id, other, StringComparison.Ordinal)}/result.json", Token).JsonAsync(403);
        await browser.GetAsync($"/{folder.Replace("links/", "links/9", StringComparison.Ordinal)}.zip", Token).JsonAsync(403);
    }

    [Fact]
    public void A_link_lasts_from_one_to_two_hours_and_only_under_its_own_token()
    {
        var clock = new SetClock { Now = new(2026, 1, 1, 12, 59, 0, TimeSpan.Zero) };
        var links = new FileLinks(ApiToken.Random(), clock);
        var pass = links.FolderOf("abc").Split('/')[2];

        clock.Now += TimeSpan.FromHours(1);
        Assert.True(links.Admits(pass, "abc"));
        Assert.False(new FileLinks(ApiToken.Random(), clock).Admits(pass, "abc"));
        clock.Now += TimeSpan.FromMinutes(1);
        Assert.False(links.Admits(pass, "abc"));
    }

    [Theory]
    [InlineData("192.0.2.1", true, true)]
    [InlineData("node.example.org", true, true)]
    [InlineData("alias.example.org", false, true)]
    [InlineData("alias.example.org", true, false)]
    public void With_no_token_beyond_loopback_a_browser_must_use_the_nodes_own_name(string host, bool isBrowser, bool isAdmitted)
    {
        var guard = new ApiGuard(new(Port: 0) { Address = IPAddress.Any }, "node.example.org");
        var request = new DefaultHttpContext().Request;
        request.Host = new(host, 7480);
        request.Headers.AcceptLanguage = isBrowser ? "en" : null;

        Assert.Equal(isAdmitted, guard.Refusal(request) is null);
    }

    private static async Task AssertAllRefusedAsync(HttpClient http, string id, int status)
    {
        foreach (var (method, route) in Routes)
        {
            using var request = new HttpRequestMessage(new(method), route.Replace("ID", id, StringComparison.Ordinal));
            request.Content = method == "POST" ? Form(Study.Spec()) : null;
            await http.SendAsync(request, Token).JsonAsync(status);
        }
    }

    private sealed class SetClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
