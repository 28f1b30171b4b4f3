using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The section that leads the page of a job that forecasts.</summary>
internal sealed class ForecastSection(Forecasts forecasts, Gallery gallery)
{
    private const int MostHorizons = 8;

    /// <summary>A table with more rows than this is folded away, in whole or in part.</summary>
    private const int MostOpenRows = 12;

    /// <summary>The files have the others.</summary>
    private const int MostRows = 200;

    private const int MostNamed = 4;

    public Markup Whole()
    {
        var result = forecasts.Result;
        Markup[] parts =
        [
            Markup.Of($"<p class=\"about\">{About()}</p>"),
            Html.List("headlines", new ForecastFindings(forecasts).All()),
            Html.Figures(gallery.Parts.SelectMany(set => set.About(Topic.Forecast))),
            forecasts.Origins.Count > 0 ? Latest() : Markup.Empty,
            forecasts.Assessment is null ? Markup.Empty : Scores(),
            Remarks("Skipped", "Reason", result.Skipped.Select(one => (one.Origin, one.Region, one.Reason))),
            Remarks("Warnings", "Warning", result.Warnings.Select(one => (one.Origin, (string?)one.Region, one.Message))),
        ];
        return Markup.Of($"<section id=\"forecasts\">\n<h2>Forecasts</h2>\n{Markup.Join(parts, "\n")}\n</section>");
    }

    private static Markup Table(IReadOnlyList<string> headings, IEnumerable<Cell[]> rows) =>
        Html.Table("numbers", headings, rows.Select(row => Array.ConvertAll(row, Of)));

    private static Markup Of(Cell cell) => cell.Note is "" ? Markup.Text(cell.Value) : Markup.Of($"{cell.Value}<small>{cell.Note}</small>");

    private static Markup CutNote(int rows, string file) => rows > MostRows
        ? Html.Note(Markup.Of($"The table ends after {MostRows} of {rows} rows; {Markup.Code(file)} has them all."))
        : Markup.Empty;

    /// <summary>Nothing for a single group, whose scores are those of all.</summary>
    private static Markup ScoresBy(string noun, List<(string Name, MeanScore Mean)> groups)
    {
        if (groups.Count < 2)
        {
            return Markup.Empty;
        }

        var words = SummaryTables.ScoreTable(Words.Capital(noun), groups.Take(MostRows));
        return Html.Titled($"Scores by {noun}", FoldedIfLong(Table(words.Headings, words.Rows), groups.Count, "score-means.csv"));
    }

    /// <param name="rows">How many the table would have if it were not cut.</param>
    /// <param name="file">The file that has them all.</param>
    private static Markup FoldedIfLong(Markup table, int rows, string file) =>
        rows > MostOpenRows ? Html.Folded(Words.Counted(rows, "row"), Markup.Join([table, CutNote(rows, file)])) : table;

    private string About()
    {
        var origins = forecasts.Origins;
        if (origins.Count == 0)
        {
            return "";
        }

        var reach = $"Up to {Words.Counted(forecasts.Options.Horizon, forecasts.StepName)} ahead";
        var last = forecasts.When(origins[^1]);
        var dots = forecasts.Job.Backtest is null ? "" : " The figures show the counts as they were reported in the end.";
        return origins.Count == 1
            ? $"{reach}, from a fit to the data up to {last}.{dots}"
            : $"{reach}, from {Words.Counted(origins.Count, "origin")} between {forecasts.When(origins[0])} and {last}. The model was "
                + $"fitted afresh at each, without any later row of the data.{dots}";
    }

    private Markup Latest()
    {
        var (headings, rows) = forecasts.LatestTable(MostHorizons);
        var others = rows.Take(MostRows).Skip(MostOpenRows).ToList();
        var rest = Markup.Join([Table(headings, others), CutNote(rows.Count, "forecasts.csv")]);
        return Html.Titled(
            "The latest forecast",
            Table(headings, rows.Take(MostOpenRows)),
            others.Count > 0 ? Html.Folded(Words.Counted(others.Count, "more row"), rest) : Markup.Empty,
            Html.Note(Markup.Of($"{forecasts.LatestKey()} <code>forecasts.csv</code> has every quantile.")));
    }

    private Markup Scores()
    {
        var horizons = forecasts.HorizonTable(MostHorizons);
        var key = Markup.Text(
            "A score is the mean weighted interval score, on log(1 + count) or on the counts themselves, and lower is better. The flat "
            + "baseline's figure for the same outcomes is beneath each, and a ratio below 1 beats it. The last columns say how many of the "
            + "outcomes those intervals held.");
        Markup[] parts =
        [
            Html.Titled("Scores by horizon", Table(horizons.Headings, horizons.Rows), Html.Note(key)),
            Html.Figures(gallery.Overview.About(Topic.Forecast)),
            ScoresBy("series", forecasts.BySeries()),
            ScoresBy("region", forecasts.ByRegion()),
            ScoresBy("origin", forecasts.ByOrigin().ConvertAll(one => (Words.Capital(forecasts.When(one.Origin)), one.Mean))),
        ];
        return Markup.Join(parts, "\n");
    }

    /// <summary>A row for each text, with the origins and regions of which it is said.</summary>
    /// <param name="remarks">One with no region is about a whole origin.</param>
    private Markup Remarks(string title, string heading, IEnumerable<(Moment Origin, string? Region, string Text)> remarks)
    {
        var rows = remarks
            .GroupBy(one => (one.Region, one.Text), one => one.Origin)
            .GroupBy(origins => (When: Origins([.. origins.Distinct()]), origins.Key.Text), origins => origins.Key.Region ?? "All")
            .Select(regions => new[] { Markup.Text(regions.Key.When), Few(regions), Markup.Text(regions.Key.Text) })
            .ToList();
        var table = Html.Table("words", ["Origin", "Regions", heading], rows.Take(MostRows));
        return Html.Titled(title, FoldedIfLong(table, rows.Count, "result.json"));

        static Markup Few(IEnumerable<string> names) => Markup.List([.. names.Select(Markup.Text)], MostNamed);
    }

    private string Origins(List<Moment> origins) => origins.Count <= 2
        ? Words.Capital(Words.List(origins.ConvertAll(origin => forecasts.When(origin))))
        : $"{Words.Counted(origins.Count, "origin")} from {forecasts.When(origins[0])} to {forecasts.When(origins[^1])}";
}
