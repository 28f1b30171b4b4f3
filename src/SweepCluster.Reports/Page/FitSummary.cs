namespace SweepCluster.Reports.Page;

/// <summary>The page's first section: the headlines, the shared parameters, and a table of every region.</summary>
internal sealed class FitSummary(Report report, Gallery gallery)
{
    /// <summary>A long table is cut into parts, which a browser lays out only when they come into view.</summary>
    private const int RowsInPart = 100;
    private const int MostColumns = 7;

    private readonly SweepResult result = report.Result;
    private readonly IReadOnlyList<string> shared = report.Result.SharedNames();
    private readonly List<string> leading = report.LeadingNames();

    public IEnumerable<Markup> Parts()
    {
        var headlines = new Headlines(report);
        var list = Html.List("headlines", headlines.Doubts().Concat(headlines.Findings()));
        yield return Markup.Of($"<section id=\"summary\">\n<h2>Summary</h2>\n{list}");
        yield return Shared();

        // The parameters of a single region are never cut short: too many for columns become rows.
        var asRows = result.Regions.Count == 1 && leading.Count > MostColumns;
        List<string> columns = asRows ? [] : [.. leading.Take(MostColumns)];
        string[] headings = ["Region", "Observations", Words.Capital(result.Job.LossName()), .. columns];
        foreach (var part in result.Regions.Index().Chunk(RowsInPart))
        {
            var rows = part.Select(row => Rows(row.Item, headings, columns, gallery.Parts.ElementAtOrDefault(row.Index)));
            yield return Markup.Of(
                $"<div class=\"{(part[0].Index == 0 ? "scroll" : "scroll later")}\"><table class=\"numbers regions\">"
                + $"{Html.Head(headings)}\n{rows}</table></div>");
        }

        yield return asRows ? ParameterRows("Parameter", leading) : Markup.Empty;
        yield return Markup.Of($"<p class=\"note\">{Markup.Join(Notes(columns), " ")}</p>");
        yield return Html.Titled("Not fitted", Html.Table(
            "words",
            ["Region", "Reason"],
            result.Skipped.Select(skipped => new[] { Markup.Text(skipped.Name), Markup.Text(skipped.Reason) })));
        yield return Markup.Of($"{Html.Figures(gallery.Overview.Figures)}\n</section>");
    }

    private static Markup Allowed(ReportedParameter parameter) => parameter switch
    {
        { Allowed: null } => Markup.Empty,
        { IsOpen: true } => Markup.Of($"<mark>{Words.FittedRange(parameter.Allowed)}</mark>"),
        _ => Markup.Text(Words.FittedRange(parameter.Allowed)),
    };

    private Markup Shared() => shared.Count == 0 ? Markup.Empty : ParameterRows("Shared by all regions", shared);

    /// <summary>A row for each of some parameters of the first region.</summary>
    private Markup ParameterRows(string heading, IReadOnlyList<string> names) => Html.Table(
        "numbers parameters",
        [heading, Words.Capital(report.ValueName), .. report.HasIntervals ? ["Allowed"] : Array.Empty<string>()],
        report.Parameters(result.Regions[0]).Where(parameter => names.Contains(parameter.Name)).Select(parameter => new[]
        {
            Html.Parameter(result.Job.Model, parameter.Name),
            Markup.Text(parameter.ValueText),
            Allowed(parameter),
        }));

    private IEnumerable<Markup> Notes(List<string> columns)
    {
        if (ReportedParameter.Basis(result.Regions) is { Length: > 0 } basis)
        {
            var isAnyOpen = result.Regions.Any(region => region.Findings.Select(ReportedParameter.VerdictOf).Contains(Verdict.Open));
            var marks = isAnyOpen ? "; orange marks what the data leave open" : "";
            yield return Markup.Text($"With each {report.ValueName} is its {basis}{marks}. {SettingsSection.Caveat}");
        }
        else if (leading.Count + shared.Count > 0)
        {
            yield return Markup.Text($"No intervals were worked out, so nothing here says how well each {report.ValueName} is known.");
        }

        if (report.Regions.PointName() != report.ValueName)
        {
            yield return Markup.Text($"The loss is that of the {report.Regions.PointName()}, and not of the {report.ValueName}s.");
        }

        if (columns.Count > 0 && columns.Count < leading.Count)
        {
            var table = Markup.Code(report.HasIntervals ? "intervals.csv" : "result.json");
            yield return Markup.Of($"These are {columns.Count} of the {leading.Count} parameters; {table} has them all.");
        }

        if (result.Likelihood() is { } likelihood)
        {
            yield return Markup.Text($"{likelihood} Of two models fitted to the same observations, the one with the lower AIC is better.");
        }

        if (gallery.Parts.Count < result.Regions.Count)
        {
            yield return Markup.Of($"Figures are drawn for {gallery.Parts.Count} of the {Words.Counted(result.Regions.Count, "region")}; "
                + $"<code>figures</code> under <code>[report]</code> in the spec sets how many.");
        }
    }

    private Markup Rows(RegionResult region, string[] headings, List<string> columns, FigureSet? set)
    {
        var estimate = region.Estimated();
        var reported = report.Parameters(region);
        Markup[] cells =
        [
            set is null ? Markup.Text(region.Region.Name) : Markup.Of($"<a href=\"#in-{set.Slug}\">{region.Region.Name}</a>"),
            Markup.Of($"{region.Observations()}"),
            Markup.Text(result.Job.LossText(estimate.Loss)),
            .. columns.Select(name => reported.Find(parameter => parameter.Name == name) is { } parameter
                ? Markup.Of($"{parameter.ValueText}<small>{Allowed(parameter)}</small>")
                : Markup.Of($"{Words.Number(estimate.Parameters.ValueOf(name))}<small>fixed</small>")),
        ];

        // A region with no section of its own has nowhere else for its warnings.
        var warnings = set is null && region.WarningsToShow() is { Count: > 0 } shown
            ? Markup.Of($"<details><summary>{Words.Counted(shown.Count, "warning")}</summary>{Html.Warnings(shown)}</details>")
            : Markup.Empty;
        return Markup.Of(
            $"<tbody>{Html.Row(headings, cells)}<tr class=\"finding\"><td colspan=\"{headings.Length}\">"
            + $"{RegionFindings.Of(report, region)}{warnings}</td></tr></tbody>\n");
    }
}
