using OxyPlot;

namespace SweepCluster.Reports.Charts;

/// <summary>A chart's key, in rows between its title and its plot, where it hides no data.</summary>
internal sealed class Legend
{
    public const double RowHeight = 17;

    private const double Gap = 12;

    private readonly List<Entry> entries = [];

    public int Count => entries.Count;

    public void Line(Label? label, Pen pen) => Add(label, 20, (canvas, box) =>
        canvas.DrawLine([new(box.Left, box.Center.Y), new(box.Right, box.Center.Y)], pen.Colour, pen.Width, default, pen.Dashes, default));

    public void Dot(Label? label, OxyColor colour, double radius) => Add(label, 2 * radius, (canvas, box) =>
        canvas.DrawEllipse(new(box.Left, box.Center.Y - radius, box.Width, box.Width), colour, OxyColors.Undefined, 0, default));

    public void Patch(Label? label, OxyColor colour) => Add(label, 11, (canvas, box) =>
        canvas.DrawRectangle(box, colour, OxyColors.Undefined, 0, default));

    /// <summary>Words with no mark, which lead the entries after them.</summary>
    public void Note(Label label) => Add(label, 0, (_, _) => { });

    /// <summary>Returns the number of rows that it took.</summary>
    public int Draw(SvgCanvas canvas, double left, double top, double width)
    {
        var x = 0.0;
        var rows = 1;
        foreach (var entry in entries)
        {
            var indent = entry.Width > 0 ? entry.Width + 4 : 0;
            var label = entry.Label.Within(width - indent, SvgCanvas.TextSize);
            var length = indent + label.Width(SvgCanvas.TextSize);
            if (x > 0 && x + length > width)
            {
                x = 0;
                rows++;
            }

            var middle = top + ((rows - 0.5) * RowHeight);
            entry.Draw(canvas, new(left + x, middle - 5.5, entry.Width, 11));
            canvas.Write(label, left + x + indent, middle, Palette.Ink);
            x += length + Gap;
        }

        return rows;
    }

    private void Add(Label? label, double width, Action<SvgCanvas, OxyRect> draw)
    {
        if (label is { } text)
        {
            entries.Add(new(text, width, draw));
        }
    }

    private sealed record Entry(Label Label, double Width, Action<SvgCanvas, OxyRect> Draw);
}
