using OxyPlot;

namespace SweepCluster.Reports.Charts;

/// <summary>Lays out a figure. At its usual width the text can be read on a phone, and in one column of a journal.</summary>
internal static class FigureLayout
{
    public const double Width = 400;
    public const double PlotHeight = 204;

    /// <summary>The least side of a chart that is one of several.</summary>
    public const double Panel = 140;

    private const double Margin = 6;
    private const double TitleSize = 13.5;
    private const double TitleHeight = 26;
    private const double Foot = 44;
    private const double Right = 20;

    /// <param name="subject">The region or scenario, which stands opposite the title.</param>
    public static Markup Draw(Label title, string subject, Chart chart, double plotHeight = PlotHeight)
    {
        var canvas = new SvgCanvas();
        var rows = DrawHeading(canvas, title, subject, chart.Legend, Width);

        // A second row of the key takes its room from the plot, so that figures side by side are as tall as each other.
        var top = Top(rows);
        var bottom = Top(Math.Max(1, rows - 1)) + plotHeight;
        var left = Left(chart.Y);
        var right = chart.X.Ticks
            .Select(tick => (tick.Label.Width(SvgCanvas.TextSize) / 2) + 2 - ((1 - chart.X.Position(tick.Value)) * Panel))
            .Aggregate(Right, Math.Max);
        chart.Draw(canvas, new(left, top, Width - right - left, bottom - top));
        return canvas.Finish(Width, bottom + Foot, AltText(title, subject));
    }

    /// <summary>Square charts in a triangle: row i has i + 1 of them.</summary>
    public static Markup Triangle(Label title, string subject, Legend legend, IReadOnlyList<IReadOnlyList<Chart>> rows)
    {
        const double Gap = 24;
        var left = rows.Max(row => Left(row[0].Y));
        var side = Math.Max(Panel, Math.Floor((Width - left - Right + Gap) / rows.Count) - Gap);
        var width = Math.Max(Width, left + (rows.Count * (side + Gap)) - Gap + Right);
        var canvas = new SvgCanvas();
        var top = Top(DrawHeading(canvas, title, subject, legend, width));
        foreach (var (row, charts) in rows.Index())
        {
            foreach (var (column, chart) in charts.Index())
            {
                chart.Draw(canvas, new(left + (column * (side + Gap)), top + (row * (side + Gap)), side, side));
            }
        }

        return canvas.Finish(width, top + (rows.Count * (side + Gap)) - Gap + Foot, AltText(title, subject));
    }

    /// <summary>Small charts in rows, each under its name. The key is that of the chart with the most marks in its own.</summary>
    /// <param name="rowGap">It must hold the labels of the ticks, if the upper rows have any.</param>
    public static Markup Panels(
        Label title, string subject, IReadOnlyList<(Label Name, Chart Chart)> panels, int columns, double rowGap = 20)
    {
        const double Gap = 20;
        const double NameHeight = 14;
        const double Height = 96;
        var width = Width * ((columns + 1) / 2);
        var left = Left(panels[0].Chart.Y);
        var side = Math.Floor((width - left - Right + Gap) / columns) - Gap;
        var canvas = new SvgCanvas();
        var top = Top(DrawHeading(canvas, title, subject, panels.Select(panel => panel.Chart.Legend).MaxBy(key => key.Count)!, width));
        var bottom = top;
        foreach (var (i, (name, chart)) in panels.Index())
        {
            var x = left + (i % columns * (side + Gap));
            var y = top + (i / columns * (NameHeight + Height + rowGap));
            canvas.Write(name.Within(side, SvgCanvas.TextSize), x, y + 3, Palette.Ink, HorizontalAlignment.Left);
            chart.Draw(canvas, new(x, y + NameHeight, side, Height));
            bottom = y + NameHeight + Height;
        }

        return canvas.Finish(width, bottom + Foot, AltText(title, subject));
    }

    private static string AltText(Label title, string subject) => subject.Length > 0 ? $"{subject}: {title.AltText}" : title.AltText;

    private static double Top(int legendRows) => TitleHeight + (legendRows * Legend.RowHeight) + 12;

    private static double Left(Scale y)
    {
        var titleWidth = y.Title.Coded.Length > 0 ? 21 : 0;
        var labelWidth = y.Ticks.Select(tick => tick.Label.Width(SvgCanvas.TextSize)).DefaultIfEmpty().Max();
        return Math.Ceiling(Margin + 9 + titleWidth + labelWidth);
    }

    /// <summary>Draws the title, the subject and the key, and returns the number of rows in the key.</summary>
    private static int DrawHeading(SvgCanvas canvas, Label title, string subject, Legend legend, double width)
    {
        const double Bold = TitleSize * 1.1;
        var room = width - (2 * Margin);
        var name = Label.Plain(subject).Within(Math.Max(room * 0.4, room - title.Width(Bold) - 12), SvgCanvas.TextSize);
        var heading = title.Within(room - name.Width(SvgCanvas.TextSize) - 10, Bold);
        canvas.DrawText(
            new(Margin, 13),
            heading.Coded,
            Palette.Ink,
            null,
            TitleSize,
            FontWeights.Bold,
            0,
            HorizontalAlignment.Left,
            VerticalAlignment.Middle,
            null);
        canvas.Write(name, width - Margin, 13.5, Palette.Muted, HorizontalAlignment.Right);
        return legend.Draw(canvas, Margin, TitleHeight, room);
    }
}
