using System.Text;

namespace SweepCluster.Web.Tests.Browser;

/// <summary>Compares a finished sweep's page with the report and figures that the node gives as files.</summary>
internal static class ReportComparison
{
    /// <summary>
    /// Each visible heading, sentence and table row under a selector, after the heading of its section. The report has the figures of all
    /// regions in its summary, and the dashboard under a heading of their own. It has a region's forecast among that region's figures.
    /// </summary>
    private const string Lines = """
        root => [...document.querySelectorAll(`:is(${root}) :is(h3, li, tr, p, figcaption)`)]
          .filter(line => line.checkVisibility())
          .map(line => {
            const own = [...document.querySelectorAll('h2')].find(h2 => h2.closest('section') === line.closest('section'));
            const heading = own.textContent.replace(/^(All regions|The fit.*)$/, 'Summary');
            const section = line.matches('figcaption') && /^From (\d+ origins|the origin)/.test(line.innerText) ? 'Forecasts' : heading;
            return `${section}: ${line.innerText.replace(/\s+/g, ' ')}`;
          })
        """;

    private const string Images = """
        root => [...document.querySelectorAll(`:is(${root}) img`)]
          .filter(image => image.checkVisibility() && image.naturalWidth > 0)
          .map(image => [image.dataset.key, image.src.split(',')[1]])
        """;

    /// <summary>
    /// Chooses each region in turn, and returns every line and figure that only one of the two has. The report's equations and settings
    /// are not on the page. The sweep must have no more regions than the report draws.
    /// </summary>
    public static async Task<List<string>> DifferencesFromReportAsync(this Tab tab, Chromium chromium, HttpClient http)
    {
        await tab.SeeAsync("#summary, #opening", "^(Summary|Forecasts)");
        var address = await tab.AskAsync<string>("document.getElementById('report').href");
        await using var report = await chromium.OpenAsync(address);
        List<string> expected = [.. await report.Page.EvaluateFunctionAsync<string[]>(Lines, "main > :not(#model, #settings)")];
        foreach (var link in await report.AskAsync<string[]>("[...document.querySelectorAll('figcaption a')].map(link => link.href)"))
        {
            expected.Add(Figure(Path.GetFileNameWithoutExtension(link), await http.GetByteArrayAsync(link, Token)));
        }

        Assert.Contains(expected, line => line.StartsWith("Summary: ", StringComparison.Ordinal) && line.Any(char.IsAsciiDigit));
        await tab.Page.BringToFrontAsync();
        var shown = await ReadAsync(tab, "#regions, #closing");
        foreach (var (index, region) in (await tab.TextsAsync("#region-list .regions a")).Index())
        {
            await (await tab.Page.QuerySelectorAllAsync("#region-list .regions a"))[index].ClickAsync();
            await tab.UntilAsync($"the section of {region}", async () => await tab.VisibleAsync("[aria-busy=false] #region h2") == region);
            shown.AddRange(await ReadAsync(tab, "#region"));
        }

        return [.. Surplus("Only the page has", shown, expected), .. Surplus("Only the report has", expected, shown)];
    }

    private static async Task<List<string>> ReadAsync(Tab tab, string root)
    {
        await tab.Page.EvaluateExpressionAsync("Promise.all([...document.images].map(image => image.decode()))");
        var images = await tab.Page.EvaluateFunctionAsync<string[][]>(Images, root);
        var lines = await tab.Page.EvaluateFunctionAsync<string[]>(Lines, root);
        return [.. lines, .. images.Select(image => Figure(image[0], Convert.FromBase64String(image[1])))];
    }

    private static string Figure(string name, byte[] svg) => $"the figure {name}: {Encoding.UTF8.GetString(svg)}";

    private static IEnumerable<string> Surplus(string who, List<string> lines, List<string> others)
    {
        var unmatched = lines.ToList();
        others.ForEach(line => unmatched.Remove(line));
        return unmatched.Select(line => $"{who} {line}");
    }
}
