using System.Net;
using System.Text.RegularExpressions;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Web.Tests.Regions;

/// <summary>The result's route, asked as the page asks it, of 24 towns with a fit and one without.</summary>
public sealed class RegionListTests(WebNode node) : IClassFixture<WebNode>, IAsyncLifetime
{
    private const string Odd = "A&B <b>\"+ 100%?#";

    private static readonly string[] Fitted = [.. Enumerable.Range(1, 22).Select(town => $"Town {town}"), Odd, "United Kingdom"];

    private string id = "";

    public async ValueTask InitializeAsync()
    {
        var sweep = Sweep.Create(Samples.Job() with
        {
            Grid = [Samples.Axis("r0", 2, 3, 3), new("drop", [0.3])],
            Regions = [.. Fitted.Select(Samples.Region)],
            Skipped = [new("Zürich", "No file gives its population.")],
            Optimiser = new() { Starts = 1, Intervals = false },
            Report = new() { Figures = 1 },
        });
        id = sweep.Id;
        var status = await node.Node.Service.SubmitAsync(new Submission(sweep.JobBytes, sweep.Options), Token);
        for (var hasEnded = status.HasEnded; !hasEnded;)
        {
            hasEnded = (bool)(await node.Http.GetAsync($"/api/v1/sweeps/{id}/wait", Token).JsonAsync())["has_ended"]!;
        }
    }

    [Fact]
    public async Task Next_leads_through_every_region_and_back_to_the_first()
    {
        var first = await AskAsync("");
        var second = await AskAsync(Link(first["region-links"], "next"));

        Assert.Equal([.. Fitted, "Zürich"], [.. Listed(first), .. Listed(second)]);
        Assert.Contains("Regions 21 to 25 of 25", second["region-links"]);
        Assert.Equal("Town 21", Chosen(second));
        Assert.Equal(Listed(first), Listed(await AskAsync(Link(second["region-links"], "next"))));
    }

    [Fact]
    public async Task A_link_opens_the_page_and_figures_of_its_region_whatever_is_in_its_name()
    {
        var found = await AskAsync("search=100");

        var page = await AskAsync(Link(found["region-list"], WebUtility.HtmlEncode(Odd)).Replace("search=100&", ""));

        Assert.Equal(Odd, Chosen(page));
        Assert.Contains("United Kingdom", Listed(page));
        Assert.Contains($"alt=\"{WebUtility.HtmlEncode(Odd)}", page["region"]);
        Assert.DoesNotContain(page.Values, html => html.Contains("<b>", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("search=UK", "United Kingdom", "<img")]
    [InlineData("search=Zurich", "Zürich", "No file gives its population.")]
    [InlineData("only=skipped", "Zürich", "No file gives its population.")]
    public async Task The_section_under_a_narrowed_list_is_that_of_its_first_region(string query, string region, string shown)
    {
        var page = await AskAsync(query);

        Assert.Equal([region], Listed(page));
        Assert.Equal(region, Chosen(page));
        Assert.Contains(shown, page["region"]);
    }

    [Theory]
    [InlineData("search=Atlantis", "No region of this sweep goes by “Atlantis”.")]
    [InlineData("region=Atlantis", "“Atlantis” is not among these regions.")]
    [InlineData("search=UK&region=Town+1", "“Town 1” is not among these regions.")]
    [InlineData("only=waiting", "No region is of this kind.")]
    public async Task No_other_region_stands_in_for_one_that_is_not_listed(string query, string said)
    {
        var page = await AskAsync(query);

        Assert.Contains(said, page["region-list"]);
        Assert.Empty(page["region"]);
    }

    [Fact]
    public async Task A_page_of_an_earlier_release_still_gets_its_leaders_and_figures()
    {
        var view = await node.Http.GetAsync($"/dashboard/sweeps/{id}?search=town+2", Token).JsonAsync();
        var drawn = await node.Http.GetAsync($"/dashboard/sweeps/{id}/figures?region=Town+2", Token).JsonAsync();
        var again = await node.Http.GetAsync($"/dashboard/sweeps/{id}/figures?region=Town+2&known={drawn["version"]}", Token).JsonAsync();

        Assert.Equal((4, 24), ((int)view["matching"]!, (int)view["fitted"]!));
        Assert.Equal("Town 2", (string?)view["sweep"]!["leaders"]![0]!["region"]);
        Assert.Equal("fit", (string?)drawn["figures"]![0]!["name"]);
        Assert.StartsWith("Town 2", (string?)drawn["figures"]![0]!["title"]);
        Assert.StartsWith("<svg", (string?)drawn["figures"]![0]!["svg"]);
        Assert.True((bool)drawn["is_final"]!);
        Assert.Null(again["figures"]);
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static IEnumerable<string> Found(string html, string pattern) =>
        Regex.Matches(html, pattern).Select(match => WebUtility.HtmlDecode(match.Groups[1].Value));

    private static string Link(string html, string key) => Found(html, $"""\?([^"]*)" data-key="{Regex.Escape(key)}" """).Single();

    private static string[] Listed(Dictionary<string, string> page) => [.. Found(page["region-list"], "<a [^>]*>([^<]*)</a>")];

    private static string Chosen(Dictionary<string, string> page) => Found(page["region"], "<h2>([^<]*)</h2>").Single();

    private async Task<Dictionary<string, string>> AskAsync(string query) =>
        (await node.Http.GetAsync($"/dashboard/sweeps/{id}/result?{query}&fresh=true", Token).JsonAsync())["parts"]!.AsArray()
            .ToDictionary(part => (string)part!["id"]!, part => (string)part!["html"]!);
}
