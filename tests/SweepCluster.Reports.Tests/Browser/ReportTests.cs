using System.Text;
using System.Text.RegularExpressions;
using PuppeteerSharp;
using PuppeteerSharp.Media;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Browser;

public sealed partial class ReportTests(Chromium chromium) : IClassFixture<Chromium>
{
    [Theory]
    [MemberData(nameof(Computed.Kinds), MemberType = typeof(Computed))]
    public async Task The_report_alone_shows_every_figure_with_no_request_and_no_console_error(string kind)
    {
        using var written = new Written(Computed.Of(kind));
        using var elsewhere = new TempFolder();
        var path = elsewhere.Write("report.html", written.Text("report.html"));
        await using var tab = await chromium.OpenAsync(path);

        Assert.Equal([new Uri(path).AbsoluteUri], tab.Requests);
        Assert.Empty(tab.Complaints);
        Assert.Empty(await tab.IllegibleAsync(smallest: 11));
        Assert.Equal(
            written.Figures,
            await tab.AskAsync<string[]>(
                "[...document.querySelectorAll('figure:has(svg path) a')].map(a => a.getAttribute('href')).sort()"));
        Assert.True(await tab.AskAsync<bool>(
            "[...document.querySelectorAll('a[href^=\"#\"]')].every(a => document.getElementById(a.hash.slice(1)))"));
    }

    [Fact]
    public async Task The_checks_notice_a_page_that_loads_something_or_cannot_be_read()
    {
        using var temp = new TempFolder();
        await using var tab = await chromium.OpenAsync(temp.Write("bad.html", """
            <img src="missing.png"><script>nothing()</script><div style="width: 3000px">.</div>
            <svg role="img" width="50" viewBox="0 0 100 100"><title>t</title><text y="50">one</text><text y="50">and a long other one</text></svg>
            """));

        Assert.Equal(2, tab.Requests.Count);
        Assert.NotEmpty(tab.Complaints);
        var faults = string.Join('\n', await tab.IllegibleAsync(smallest: 10));
        Assert.All(["too small", "cut off", "runs into", "wider than"], fault => Assert.Contains(fault, faults, StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Computed.Kinds), MemberType = typeof(Computed))]
    public async Task The_report_is_legible_on_a_phone(string kind)
    {
        using var written = new Written(Computed.Of(kind));
        await using var tab = await chromium.OpenAsync(written.Path("report.html"), width: 360);

        Assert.Equal(360, await tab.AskAsync<int>("innerWidth"));
        Assert.Empty(await tab.IllegibleAsync(smallest: 10));
    }

    [Theory]
    [MemberData(nameof(Computed.Kinds), MemberType = typeof(Computed))]
    public async Task Figures_are_legible_in_the_wide_font_that_stands_in_where_there_is_no_Helvetica(string kind)
    {
        using var written = new Written(Computed.Of(kind));
        await using var tab = await chromium.OpenAsync(written.Path("report.html"));
        var isInstalled = await tab.AskAsync<bool>("new FontFace('x', 'local(\"DejaVu Sans\")').load().then(() => true, () => false)");
        Repository.Require(isInstalled, "the font DejaVu Sans");
        await tab.Page.AddStyleTagAsync(new AddTagOptions { Content = "svg { font-family: 'DejaVu Sans' }" });

        Assert.Empty(await tab.IllegibleAsync(smallest: 11));
    }

    [Theory]
    [MemberData(nameof(Computed.Kinds), MemberType = typeof(Computed))]
    public async Task The_report_is_legible_in_print(string kind)
    {
        // A4 less the margins is 182 mm, or 688 pixels. Seven points are 9.3 pixels.
        using var written = new Written(Computed.Of(kind));
        await using var tab = await chromium.OpenAsync(written.Path("report.html"), width: 688);
        await tab.Page.EmulateMediaTypeAsync(MediaType.Print);

        Assert.Empty(await tab.IllegibleAsync(smallest: 9));
        var pdf = Encoding.Latin1.GetString(await tab.Page.PdfDataAsync(new() { Format = PaperFormat.A4 }));
        Assert.InRange(PdfPage().Count(pdf), written.Figures.Count() / 8, written.Figures.Count());
        Assert.DoesNotContain("/Subtype /Image", pdf, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_page_opens_with_what_the_data_leave_open_and_ends_with_the_equations()
    {
        using var written = new Written(MadeUp.Fit("North", "South"));
        await using var tab = await chromium.OpenAsync(written.Path("report.html"));

        Assert.Equal(["Summary", "North", "South", "Equations", "Inputs and settings"], await tab.TextsAsync("h2"));
        Assert.StartsWith(
            "The data leave recorded open in every region.", (await tab.TextsAsync(".headlines li"))[0], StringComparison.Ordinal);
        Assert.Equal(
            "The data fit only one of the listed values of r0; they leave recorded open. "
            + "A survey disagrees: it found 5\u00A0% infected, and the fit has 40\u00A0%.",
            (await tab.TextsAsync(".finding"))[0]);
        Assert.Contains("infections - gamma * I", await tab.TextsAsync("#model dd > code"));
        Assert.Contains("The errors are independent and normal.", await tab.TextsAsync("#settings dd"));
    }

    [Theory]
    [InlineData(true, false, "The data give p1 no lower limit within its range.")]
    [InlineData(false, true, "The data give p1 no upper limit within its range.")]
    [InlineData(true, true, "The data leave p1 open.")]
    [InlineData(false, false, "The data narrow p1.")]
    public async Task The_headlines_say_whether_an_interval_reaches_an_end_of_its_range(bool low, bool high, string headline)
    {
        using var written = new Written(MadeUpEstimate.Of(regions: 1).With(region => region with
        {
            Findings = [region.Findings[1] with { ReachesLowEnd = low, ReachesHighEnd = high }],
        }));
        await using var tab = await chromium.OpenAsync(written.Path("report.html"));

        Assert.Equal(headline, (await tab.TextsAsync(".headlines li"))[0]);
    }

    [Theory]
    [InlineData(1, 50)]
    [InlineData(50, 2)]
    [InlineData(2, 12)]
    public async Task A_fit_with_no_grid_is_legible_with_many_parameters_or_regions(int regions, int own)
    {
        using var written = new Written(MadeUpEstimate.Of(regions, own).WithFigures(1));
        await using var tab = await chromium.OpenAsync(written.Path("report.html"));

        Assert.Empty(await tab.IllegibleAsync(smallest: 11));
        Assert.Equal(regions == 1 ? own + 2 : 1, (await tab.TextsAsync(".parameters tbody th")).Length);
        Assert.DoesNotContain("On the grid", await tab.TextsAsync("h3"));
    }

    [Fact]
    public async Task Hostile_names_stay_text_in_the_page_and_in_the_figures()
    {
        var result = MadeUp.Fit([.. MadeUp.HostileNames, new string('W', 200)]);
        var model = result.Job.Model with { Name = MadeUp.HostileNames[3], About = "<b>", Parameters = [new("r0") { About = "<i>^{2}" }] };
        using var written = new Written(result with { Job = result.Job with { Model = model, Sources = MadeUp.HostileNames } });
        await using var tab = await chromium.OpenAsync(written.Path("report.html"), width: 360);

        Assert.Single(tab.Requests);
        Assert.Empty(tab.Complaints);
        Assert.Empty(await tab.TextsAsync("script, img, b, i, [onerror]"));
        Assert.Equal(MadeUp.HostileNames, (await tab.TextsAsync(".regions tbody th"))[..^1]);
        Assert.Equal(MadeUp.HostileNames, (await tab.TextsAsync("h2"))[1..^3]);
        Assert.Subset(
            (await tab.TextsAsync("svg text")).ToHashSet(), new HashSet<string> { "<script>", "=1+1", "../x", "x_{1}^{2}", "R0, <i>^{2}" });
        Assert.Empty(await tab.IllegibleAsync(smallest: 10));

        await using var figure = await chromium.OpenAsync(written.Path("figures/script-fit.svg"));
        Assert.Empty(await figure.TextsAsync("script, parsererror"));
        Assert.Contains("<script>", await figure.TextsAsync("text"));
    }

    [Fact]
    public async Task Thousands_of_regions_are_all_in_the_table_but_only_those_in_view_are_laid_out()
    {
        using var written = new Written(MadeUp.Fit([.. Enumerable.Range(1, 3_000).Select(i => $"County {i}")]));
        await using var tab = await chromium.OpenAsync(written.Path("report.html"));

        Assert.Equal(3_000, (await tab.TextsAsync(".regions tbody th")).Length);
        Assert.Equal(12, written.Figures.Count(name => name.EndsWith("-fit.svg", StringComparison.Ordinal)));
        Assert.InRange(new FileInfo(written.Path("report.html")).Length, 1, 4_000_000);
        Assert.InRange(
            await tab.AskAsync<int>(
                "[...document.querySelectorAll('.finding')].filter(e => e.checkVisibility({ contentVisibilityAuto: true })).length"),
            1,
            300);
    }

    [GeneratedRegex(@"/Type /Page\b")]
    private static partial Regex PdfPage();
}
