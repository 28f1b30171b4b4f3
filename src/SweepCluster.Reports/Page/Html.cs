using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Page;

/// <summary>The page's recurring parts. A list, a table or a titled part is empty when it has nothing to show.</summary>
internal static class Html
{
    /// <summary>On a narrow screen each row becomes a card, in which the cells carry their headings.</summary>
    /// <param name="rows">The first cell of each is its heading. Cells past the last column are left out.</param>
    /// <param name="kind"><c>numbers</c> or <c>words</c>.</param>
    public static Markup Table(string kind, IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<Markup>> rows) =>
        Around(
            $"<div class=\"scroll\"><table class=\"{kind}\">{Head(headings).Source}<tbody>\n",
            rows.Select(row => Row(headings, row)),
            "</tbody></table></div>");

    public static Markup Head(IReadOnlyList<string> headings) =>
        Markup.Of($"<thead><tr>{headings.Select(heading => Markup.Of($"<th scope=\"col\">{heading}</th>"))}</tr></thead>");

    public static Markup Row(IReadOnlyList<string> headings, IReadOnlyList<Markup> cells) => Markup.Of(
        $"<tr><th scope=\"row\">{cells[0]}</th>"
        + $"{cells.Zip(headings, (cell, heading) => Markup.Of($"<td data-is=\"{heading}\">{cell}</td>")).Skip(1)}</tr>\n");

    /// <summary>A row for each parameter of a point, and a column for each kind of interval.</summary>
    public static Markup Intervals(
        string heading,
        IEnumerable<AxisValue> point,
        IEnumerable<IntervalSet> kinds,
        Func<string, Markup> nameOf,
        Func<double, Interval?, string> valueOf,
        Func<Interval, string> rangeOf)
    {
        var sets = kinds.Where(set => set.Intervals.Count > 0).ToList();
        return Table("numbers", ["Parameter", heading, .. sets.Select(set => set.Heading)], point.Select(RowOf));

        Markup[] RowOf(AxisValue value)
        {
            var intervals = sets.ConvertAll(set => set.Intervals.Of(value.Parameter));
            var ranges = intervals.Select(interval => Markup.Text(interval is null ? Words.Missing : rangeOf(interval)));
            return [nameOf(value.Parameter), Markup.Text(valueOf(value.Value, intervals.Find(one => one is not null))), .. ranges];
        }
    }

    public static Markup List(string kind, IEnumerable<Markup> items) =>
        Around($"<ul class=\"{kind}\">\n", items.Select(item => Markup.Of($"<li>{item}</li>\n")), "</ul>");

    public static Markup Warnings(IEnumerable<Warning> warnings) =>
        List("warnings", warnings.Select(warning => Markup.Text(warning.Message)));

    public static Markup Facts(IEnumerable<(string Name, string Value)> facts) =>
        Around(
            "<dl class=\"facts\">\n", facts.Select(fact => Markup.Of($"<div><dt>{fact.Name}</dt><dd>{fact.Value}</dd></div>\n")), "</dl>");

    public static Markup Figures(IEnumerable<Figure> figures) => Around("<div class=\"figures\">\n", figures.Select(figure => Markup.Of(
        $"<figure data-columns=\"{figure.Columns}\"><div class=\"scroll\">{figure.Svg}</div>"
        + $"<figcaption>{figure.Caption} <a href=\"{figure.Path}\">SVG</a></figcaption></figure>\n")), "</div>");

    /// <summary>A parameter's name, with what the model says of it beneath.</summary>
    /// <param name="knot">For a curve, one of its knots.</param>
    public static Markup Parameter(ModelDefinition model, string name, string? knot = null) =>
        model.About(knot ?? name) is { Length: > 0 } about ? Markup.Of($"{Markup.Code(name)}<small>{about}</small>") : Markup.Code(name);

    /// <summary>A table of some parameters. The rows of each curve's knots follow it, in a table that is folded away.</summary>
    public static Markup WithKnotsFolded<T>(Knots knots, IEnumerable<T> rows, Func<T, string> nameOf, Func<IEnumerable<T>, Markup> table)
    {
        var byCurve = rows.ToLookup(row => knots.CurveOf(nameOf(row))?.Name);
        var folded = byCurve.Where(curve => curve.Key is not null).Select(curve => Markup.Of(
            $"<details><summary>{Words.Counted(curve.Count(), "knot")} of {Markup.Code(curve.Key!)}</summary>{table(curve)}</details>"));
        return Markup.Join([table(byCurve[null]), .. folded], "\n");
    }

    public static Markup Value(AxisValue value) => Markup.Of($"{Markup.Code(value.Parameter)}\u00A0=\u00A0{Words.Number(value.Value)}");

    public static Markup Values(IEnumerable<AxisValue> values) =>
        Markup.Join(values.Briefly(value => value.Parameter, Value, value => Markup.Text(Words.Number(value.Value))), ", ");

    public static Markup Note(Markup text) => Markup.Of($"<p class=\"note\">{text}</p>");

    public static Markup Folded(string summary, Markup content) => Markup.Of($"<details><summary>{summary}</summary>{content}</details>");

    public static Markup Titled(string title, params Markup[] content) =>
        Markup.Join(content, "\n") is { Source.Length: > 0 } all ? Markup.Of($"<h3>{title}</h3>\n{all}") : Markup.Empty;

    /// <summary>A topic's heading, some content, and then its figures.</summary>
    public static Markup About(Topic topic, FigureSet set, params Markup[] content) =>
        Titled(topic.Heading, [.. content, Figures(set.About(topic))]);

    /// <summary>A browser lays out the later sections of a long page only when they come into view.</summary>
    public static Markup Section(FigureSet set, int index, params Markup[] content) => Markup.Of(
        $"<section id=\"in-{set.Slug}\" class=\"{(index < 12 ? "part" : "part later")}\">\n<h2>{set.Subject}</h2>\n"
        + $"{Markup.Join(content, "\n")}\n</section>");

    private static Markup Around(string open, IEnumerable<Markup> parts, string close) =>
        Markup.Join(parts) is { Source.Length: > 0 } content ? Markup.Trusted(open + content.Source + close) : Markup.Empty;
}
