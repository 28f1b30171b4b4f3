using System.Text.Json.Nodes;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>The result and the regions on the page of one sweep.</summary>
public sealed class ResultTests(Chromium chromium, WebNode node) : IClassFixture<Chromium>, IClassFixture<WebNode>
{
    /// <summary>The model follows the counts of the first country, and not those of the second.</summary>
    private const string SoundAndMisfit = """
        model = "sir-unrecorded"

        [data]
        file = "cases.csv"
        end = 2020-04-30

        [[region]]
        name = "United Kingdom"
        population = 67810208
        lockdown = 2020-03-23

        [[region]]
        name = "United States"
        population = 331002647
        lockdown = 2020-03-16

        [grid]
        half_life = 6
        r0 = { from = 2.2, to = 3.9, step = 0.1 }
        beta_drop = { from = 0, to = 0.6, step = 0.05 }
        pi_a = { from = 0, to = 0.999, step = 0.111 }
        """;

    [Fact]
    public async Task A_fit_leads_with_the_estimate_and_its_interval_and_not_with_the_grid_point()
    {
        await using var tab = await OpenAsync(Samples.Job(steps: 6) with { Grid = [Samples.Axis("r0", 2, 3, 6), new("drop", [0.3])] });

        var region = (await ResultAsync(tab))["regions"]![0]!;
        var shown = await NumbersAsync(tab, "#region-list tbody:first-of-type [data-is=r0]");

        var interval = region["intervals"]!["calibrated_profile"]!["r0"]!;
        AssertRounded([region["estimate"]!["parameters"]!["r0"], interval[0], interval[1]], shown);
        Assert.NotEqual((double)region["best"]!["parameters"]!["r0"]!, shown[0], tolerance: 0.05);
        await tab.SeeAsync("#region-list .note", "With each estimate is its 95 % calibrated profile interval");
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task A_posterior_leads_with_its_median_and_shows_its_marginals_and_chains()
    {
        await using var tab = await OpenAsync(Samples.Job(regions: 1) with
        {
            Grid = [Samples.Axis("r0", 2, 3, 6), new("drop", [0.3])],
            Fit = new() { Loss = LossKind.Poisson },
            Posterior = new() { Priors = [new("r0", 2, 3)], Samples = 1_000, Chains = 4, BurnIn = 300, Thin = 1 },
        });

        var marginal = (await ResultAsync(tab))["regions"]![0]!["posterior"]!["parameters"]!["r0"]!;

        AssertRounded(
            [marginal["median"], marginal["interval"]![0], marginal["interval"]![1]], await NumbersAsync(tab, "#region-list [data-is=r0]"));
        AssertRounded([marginal["r_hat"]], await NumbersAsync(tab, "#region [data-is=R-hat]"));
        await tab.SeeAsync("#region-list .note", "With each posterior median is its 95 % credible interval");
        await tab.SeeAsync("#region [data-key=region-1-posterior-r0]");
        await tab.LookAsync("posterior");
    }

    [Fact]
    public async Task A_region_that_is_not_to_be_trusted_says_so_in_the_summary_in_its_row_and_above_its_figures()
    {
        await using var tab = await OpenAsync(SoundAndMisfit);

        await tab.SeeAsync(".headlines", "^The model does not follow the data in United States, so its intervals should not be");
        Assert.DoesNotContain("do not trust", await tab.VisibleAsync("#region"));
        await tab.PressAsync("#region-links [data-key=doubted]");

        await tab.SeeAsync("#region", "^United States(?s).*do not trust them.*If the model is right, the true curve");
        await tab.SeeAsync("#region-list tbody", "^United States(?s).*The model does not follow the data");
        await tab.LookAsync("misfit");
    }

    [Fact]
    public async Task The_comparison_with_the_report_notices_one_changed_digit_a_hidden_warning_and_a_swapped_figure()
    {
        await using var tab = await OpenAsync(SoundAndMisfit);
        await tab.SeeAsync("#closing img");
        await tab.Page.EvaluateExpressionAsync("""
            document.querySelector('#region-list [data-is=r0]').firstChild.appendData('1');
            document.querySelector('.headlines li').hidden = true;
            document.querySelector('#closing [data-key=regions-r0]').src = document.querySelector('#region img').src;
            """);

        var differences = await tab.DifferencesFromReportAsync(chromium, node.Http);

        Assert.Collection(
            differences,
            one => Assert.StartsWith("Only the page has Summary: United Kingdom", one),
            one => Assert.StartsWith("Only the page has the figure regions-r0", one),
            one => Assert.StartsWith("Only the report has Summary: The model does not follow the data", one),
            one => Assert.StartsWith("Only the report has Summary: United Kingdom", one),
            one => Assert.StartsWith("Only the report has the figure regions-r0", one));
    }

    [Fact]
    public async Task A_search_shows_only_the_figures_of_what_it_finds_and_the_address_keeps_the_region()
    {
        string[] names = ["France", "Ukraine", "United Kingdom", "Zürich"];
        await using var tab = await OpenAsync(Samples.Job(steps: 3) with { Regions = [.. names.Select(Samples.Region)] });
        await tab.SeeAsync("#closing img");
        await tab.SeeAsync("#region img[alt^=France]");

        await tab.Page.TypeAsync("#region-search", "UK");
        await tab.SeeAsync("#region h2", "United Kingdom");
        Assert.Null(await tab.VisibleAsync("#result img:not([alt^='United Kingdom'])"));
        await tab.PressAsync("#region-list [data-key=Ukraine]");
        await tab.SeeAsync("#region:focus h2", "Ukraine");
        await tab.Page.ReloadAsync();
        await tab.SeeAsync("#region h2", "Ukraine");
        Assert.Equal("UK", await tab.AskAsync<string>("document.getElementById('region-search').value"));

        await tab.Page.FocusAsync("#region-search");
        await tab.Page.Keyboard.TypeAsync("x");
        await tab.SeeAsync("#region-list", "^No region of this sweep goes by");
        Assert.Null(await tab.VisibleAsync("#result img"));
        await tab.Page.EvaluateExpressionAsync("document.getElementById('region-search').select()");
        await tab.Page.Keyboard.TypeAsync("Zurich");
        await tab.SeeAsync("#region img[alt^=Zürich]");
        await tab.UntilAsync("the region in the address", () => tab.AskAsync<bool>("location.hash.endsWith('region=Z%C3%BCrich')"));
        Assert.Empty(tab.Complaints);
    }

    [Fact]
    public async Task While_a_grid_is_searched_the_page_says_so_and_lists_fixed_values_and_the_regions_without_a_fit()
    {
        var job = Samples.Job(regions: 30, steps: 1_000);
        var small = job.Regions[0] with { Settings = [.. job.Regions[0].Settings, new("drop", [0.3]), new("recorded", [0.5])] };
        await using var tab = await OpenAsync(
            job with { Regions = [small, .. job.Regions.Skip(1)], Skipped = [new("Atlantis", "It has no count above zero.")] });

        await tab.SeeAsync("#region-list [data-is=drop]", @"^0\.3\s+fixed");
        await tab.ClickAsync("#sweep-head [data-verb=pause]");
        await tab.SeeAsync("#opening", @"Best grid point so far\s+This is not the result");
        await tab.SeeAsync("#region", @"The best point of the grid so far(?s).*Best grid point so far.*drop = 0\.3");
        await tab.LookAsync("waiting");
        await tab.PressAsync("#region-links [data-key=next]");

        await tab.SeeAsync("#region-list", @"Waiting(?s).*Region 30\s+The search has not yet.*Not fitted.*Atlantis\s+It has no count");
        await tab.SeeAsync("#region", @"^Region 21\s+Waiting");
        Assert.Null(await tab.VisibleAsync("#result img"));
        Assert.True(await tab.HasFocusAsync("[data-key=next]"), "Turning the page took the keyboard's focus away.");
        Assert.Empty(tab.Complaints);
    }

    private static async Task<double[]> NumbersAsync(Tab tab, string selector)
    {
        var words = (await tab.SeeAsync(selector, "(?s).+")).Value.Split([" to ", "\n"], StringSplitOptions.RemoveEmptyEntries);
        return [.. words.Select(word => (double)JsonNode.Parse(word)!)];
    }

    /// <summary>The page has at least four digits, of numbers between 1 and 10.</summary>
    private static void AssertRounded(JsonNode?[] exact, double[] shown) =>
        Assert.Equal(exact.Select(value => (double)value!), shown, (one, other) => Math.Abs(one - other) <= 0.0005);

    private async Task<JsonNode> ResultAsync(Tab tab)
    {
        await tab.SeeAsync("#report");
        var report = new Uri(await tab.AskAsync<string>("document.getElementById('report').href"));
        await tab.SeeAsync("#opening", "^Summary");
        return await node.Http.GetAsync(new Uri(report, "result.json"), Token).JsonAsync();
    }

    private async Task<Tab> OpenAsync(string spec)
    {
        Repository.RequireLongTests();
        return await chromium.OpenAsync($"{node.Url}/#/sweeps/{await node.Http.FinishAsync(spec)}");
    }

    /// <summary>Without pruning, a large grid is still being searched when the test pauses it.</summary>
    private async Task<Tab> OpenAsync(Job job)
    {
        Repository.RequireLongTests();
        var sweep = Sweep.Create(job, new() { Prune = false });
        await node.Node.Service.SubmitAsync(new Submission(sweep.JobBytes, sweep.Options), Token);
        return await chromium.OpenAsync($"{node.Url}/#/sweeps/{sweep.Id}");
    }
}
