namespace SweepCluster.Reports.Page;

/// <summary>
/// A fit's first section: the headlines, the shared parameters, and a table of regions. The dashboard shows the same pieces around a
/// few regions at a time.
/// </summary>
internal sealed class FitSummary
{
    public const string NotFitted = "Not fitted";
    public const int MostColumns = 7;

    /// <summary>A long table is cut into parts, which a browser lays out only when they come into view.</summary>
    private const int RowsInPart = 100;

    private readonly Report report;
    private readonly SweepResult result;
    private readonly List<string> shared;
    private readonly List<string> leading;
    private readonly List<string> columns;
    private readonly string[] headings;

    public FitSummary(Report report)
    {
        this.report = report;
        result = report.Result;
        shared = report.Knots.Folded(result.SharedNames());
        leading = report.LeadingNames();
        columns = HasParameterRows ? [] : [.. leading.Take(MostColumns)];
        headings = ["Region", "Observations", Words.Capital(result.Job.LossName()), .. columns];
    }

    /// <summary>The parameters of a single region are never cut short: too many for columns become rows.</summary>
    private bool HasParameterRows => result.Regions.Count == 1 && leading.Count > MostColumns;

    /// <param name="regions">Each one's name, which may be a link, and why it has no fit.</param>
    public static Markup WithoutFit(string title, IEnumerable<(Markup Name, string Reason)> regions) => Html.Titled(
        title, Html.Table("words", ["Region", "Reason"], regions.Select(region => new[] { region.Name, Markup.Text(region.Reason) })));

    public static Markup FixedValue(double value) => Markup.Of($"{Words.Number(value)}<small>fixed</small>");

    /// <summary>The whole section, as the report has it.</summary>
    public IEnumerable<Markup> Parts(Gallery gallery)
    {
        yield return Markup.Of($"<section id=\"summary\">\n{Opening()}");
        yield return Shared();

        // Pooled regions are best read side by side, so their figures come before their table.
        var isPooled = result.Job.IsBayesian && shared.Count > 0;
        var overview = Html.Figures(gallery.FitOverview);
        yield return isPooled ? overview : Markup.Empty;
        foreach (var part in result.Regions.Index().Chunk(RowsInPart))
        {
            var rows = part.Select(row => gallery.Parts.ElementAtOrDefault(row.Index) is { } set
                ? Rows(row.Item, Markup.Of($"<a href=\"#in-{set.Slug}\">{row.Item.Region.Name}</a>"))
                : Rows(row.Item, Markup.Text(row.Item.Region.Name), FoldedWarnings(row.Item)));
            yield return Table(rows, isLater: part[0].Index > 0);
        }

        yield return OwnParameters();
        yield return Note(gallery.Parts.Count < result.Regions.Count ? Undrawn(gallery) : Markup.Empty);
        yield return WithoutFit(NotFitted, result.Skipped.Select(skipped => (Markup.Text(skipped.Name), skipped.Reason)));
        yield return Markup.Of($"{(isPooled ? Markup.Empty : overview)}\n</section>");
    }

    /// <summary>The heading, the doubts and the findings.</summary>
    public Markup Opening()
    {
        var headlines = new Headlines(report);
        var said = Html.List("headlines", headlines.Doubts().Concat(headlines.Findings()));
        return Markup.Of($"<h2>{report.SummaryName}</h2>\n{OriginNote()}{said}");
    }

    public Markup Shared() => shared.Count == 0 ? Markup.Empty : ParameterRows("Shared by all regions", shared);

    /// <summary>The parameters that the table of regions has no room for, if there is only one region.</summary>
    public Markup OwnParameters() => HasParameterRows ? ParameterRows("Parameter", leading) : Markup.Empty;

    /// <summary>How to read the table, and then any further sentences.</summary>
    public Markup Note(params Markup[] more) => Html.Note(Markup.Join(Notes().Concat(more), " "));

    /// <param name="rows">From <see cref="Rows"/>.</param>
    public Markup Table(IEnumerable<Markup> rows, bool isLater = false) => Markup.Of(
        $"<div class=\"{(isLater ? "scroll later" : "scroll")}\"><table class=\"numbers regions\">"
        + $"{Html.Head(headings)}\n{rows}</table></div>");

    /// <summary>A region's row of numbers, and below it a row of findings.</summary>
    /// <param name="name">Its name, which may be a link.</param>
    /// <param name="more">What follows the findings.</param>
    public Markup Rows(RegionResult region, Markup name, params Markup[] more)
    {
        var estimate = region.Estimated();
        var reported = report.Parameters(region);
        Markup[] cells =
        [
            name,
            Markup.Of($"{region.Observations()}"),
            Markup.Text(result.Job.LossText(estimate.Loss)),
            .. columns.Select(column => reported.Find(parameter => parameter.Name == column) is { } parameter
                ? Markup.Of($"{parameter.ValueText}<small>{Allowed(parameter)}</small>")
                : FixedValue(estimate.Parameters.ValueOf(column))),
        ];
        var findings = Markup.Of($"{RegionFindings.Of(report, region)}{more}") is { Source.Length: > 0 } said
            ? Markup.Of($"<tr class=\"finding\"><td colspan=\"{headings.Length}\">{said}</td></tr>")
            : Markup.Empty;
        return Markup.Of($"<tbody>{Html.Row(headings, cells)}{findings}</tbody>\n");
    }

    private Markup OriginNote()
    {
        if (result.Job is not { Backtest: not null, Forecast.Origin: { } origin })
        {
            return Markup.Empty;
        }

        var when = result.Job.Model.When(origin);
        return Markup.Of($"<p class=\"about\">From here on, all is of the data that were known at the origin {when}.</p>");
    }

    /// <summary>A region with no section of its own has nowhere else for its warnings.</summary>
    private Markup FoldedWarnings(RegionResult region) => region.WarningsToShow(result.Job) is { Count: > 0 } shown
        ? Html.Folded(Words.Counted(shown.Count, "warning"), Html.Warnings(shown))
        : Markup.Empty;

    private static Markup Allowed(ReportedParameter parameter) => parameter switch
    {
        { Knots.Count: > 0 } => Markup.Text(parameter.Extremes((value, digits) => Words.Rounded(value, digits))),
        { Allowed: null } => Markup.Empty,
        { IsOpen: true } => Markup.Of($"<mark>{Words.FittedRange(parameter.Allowed)}</mark>"),
        _ => Markup.Text(Words.FittedRange(parameter.Allowed)),
    };

    /// <summary>A row for each of some parameters of the first region.</summary>
    private Markup ParameterRows(string heading, IReadOnlyList<string> names) => Html.Table(
        "numbers parameters",
        [heading, Words.Capital(report.ValueName), .. report.HasIntervals ? [report.IntervalName] : Array.Empty<string>()],
        report.Parameters(result.Regions[0]).Where(parameter => names.Contains(parameter.Name)).Select(parameter => new[]
        {
            Html.Parameter(result.Job.Model, parameter.Name, parameter.Knots is [var knot, ..] ? knot.Name : null),
            Markup.Text(parameter.ValueText),
            Allowed(parameter),
        }));

    private IEnumerable<Markup> Notes()
    {
        if (ReportedParameter.Basis(result.Regions) is { Length: > 0 } basis)
        {
            var isAnyOpen = result.Regions.Any(region => report.Parameters(region).Exists(parameter => parameter.IsOpen));
            var marks = isAnyOpen ? $"; orange marks what the data {report.OpenMeans}" : "";
            yield return Markup.Text($"With each {report.ValueName} is its {basis}{marks}. {SettingsSection.CaveatOf(result.Job)}");
        }
        else if (leading.Count + shared.Count > 0)
        {
            yield return Markup.Text($"No intervals were worked out, so nothing here says how well each {report.ValueName} is known.");
        }

        if (result.ChainsSentence() is { } chains)
        {
            yield return Markup.Text($"The loss is its median over the samples. {chains}");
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

        if (result.LeaveOneOutScore() is { } score)
        {
            yield return Markup.Text(score);
        }
    }

    private Markup Undrawn(Gallery gallery) => Markup.Of(
        $"Figures are drawn for {gallery.Parts.Count} of the {Words.Counted(result.Regions.Count, "region")}; "
        + $"<code>figures</code> under <code>[report]</code> in the spec sets how many.");
}
