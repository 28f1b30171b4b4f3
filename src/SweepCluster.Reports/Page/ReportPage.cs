using System.Text;

namespace SweepCluster.Reports.Page;

/// <summary>Writes report.html: one file with no script, which its own policy forbids to fetch anything.</summary>
internal static class ReportPage
{
    public const string FileName = "report.html";

    public static void Write(Stream stream, Report report, Gallery gallery)
    {
        using var page = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        foreach (var part in Parts(report, gallery))
        {
            page.Write(part.Source);
            page.Write('\n');
        }
    }

    private static IEnumerable<Markup> Parts(Report report, Gallery gallery)
    {
        var result = report.Result;
        var model = result.Job.Model;
        var title = Title(result);
        var forecastLink = result.Forecast is null ? Markup.Empty : Markup.Of($"<a href=\"#forecasts\">Forecasts</a> ");
        var firstLinks = Markup.Of($"{forecastLink}<a href=\"#summary\">{report.SummaryName}</a>");
        var links = gallery.Parts.Where(set => set.Figures.Count > 0)
            .Select(set => Markup.Of($"<a href=\"#in-{set.Slug}\">{set.Subject}</a> "));
        var head = Markup.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{title}</title>
            <style>
            {Style()}</style>
            </head>
            <body>
            <header>
            <p class="kicker">SweepCluster report</p>
            <h1>{title}</h1>
            <p class="about">{Words.Capital(model.About)}</p>
            <nav>{firstLinks} {links}<a href="#model">Equations</a> <a href="#settings">Inputs and settings</a></nav>
            </header>
            <main>
            """);
        var summary = result.IsFit() ? new FitSummary(report).Parts(gallery) : [];
        Markup[] leading = report.LeadingSections(gallery) is { Source.Length: > 0 } sections ? [sections] : [];
        var regions = result.Regions.Zip(gallery.Parts).Select((part, i) => RegionSection.For(report, part.First, part.Second, i));
        var body = leading.Concat(summary).Concat(regions).Concat(report.Sections(gallery));
        var foot = Markup.Of(
            $"</main>\n<footer>Sweep <code>{result.Id}</code>. The files beside this page hold every digit.</footer>\n</body>\n</html>");
        return body.Prepend(head).Concat([ModelSection.For(model), SettingsSection.For(report), foot]);
    }

    private static string Title(SweepResult result)
    {
        static string Places(List<string> names) => names is [var only] ? only : Words.Counted(names.Count, "region");

        var model = result.Job.Model.Name;
        if (result.Forecast is { Forecasts: [_, ..] forecasts })
        {
            return $"Forecasts by {model} for {Places([.. forecasts.Select(forecast => forecast.Region).Distinct()])}";
        }

        if (result.Sensitivity is not null)
        {
            return $"Sensitivity of {model}";
        }

        return result.IsFit() ? $"{model} fitted to {Places([.. result.Regions.Select(one => one.Region.Name)])}" : $"{model} simulated";
    }

    private static Markup Style()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return Markup.Trusted(reader.ReadToEnd());
    }
}
