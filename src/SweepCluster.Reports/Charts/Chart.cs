using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace SweepCluster.Reports.Charts;

/// <summary>An OxyPlot plot in the report's style. Marks are drawn in the order given, and one with a label joins the key.</summary>
internal sealed class Chart(Scale x, Scale y)
{
    /// <summary>A mark that lies outside the plot by less than this share of its side counts as inside.</summary>
    private const double Slack = 0.001;

    private readonly PlotModel plot = new()
    {
        DefaultFontSize = SvgCanvas.TextSize,
        Padding = new(0),
        PlotAreaBorderThickness = new(0),
    };

    // The least and greatest edges of the bands.
    private double lowest = double.PositiveInfinity;
    private double highest = double.NegativeInfinity;

    public Scale X => x;

    public Scale Y => y;

    public Legend Legend { get; } = new();

    /// <summary>A sentence for the caption of some charts on one scale, if it cuts a band off. Otherwise empty.</summary>
    public static string CutNote(params IReadOnlyList<Chart> charts)
    {
        var scale = charts[0].Y;
        var top = charts.Max(chart => chart.highest);
        var bottom = charts.Min(chart => chart.lowest);
        return Note(scale.Position(top) > 1 + Slack, "top", top) + Note(scale.Position(bottom) < -Slack, "bottom", bottom);

        string Note(bool isCut, string side, double edge) =>
            isCut ? $" A band runs off the {side}, to {(scale.IsPercent ? Words.Percent(edge) : Words.Rounded(edge, 3))}." : "";
    }

    /// <summary>A value that is not finite breaks the line.</summary>
    public void Line(IReadOnlyList<double> xs, IReadOnlyList<double> ys, Pen pen, Label? label = null)
    {
        var line = new LineSeries { Color = pen.Colour, StrokeThickness = pen.Width, Dashes = pen.Dashes, MinimumSegmentLength = 0 };
        for (var i = 0; i < xs.Count; i++)
        {
            line.Points.Add(new(x.Position(xs[i]), y.Position(ys[i])));
        }

        plot.Series.Add(line);
        Legend.Line(label, pen);
    }

    public void HorizontalLine(double value, Pen pen, Label? label = null) => Line([x.From, x.To], [value, value], pen, label);

    public void VerticalLine(double value, Pen pen, Label? label = null) => Line([value, value], [y.From, y.To], pen, label);

    public void Band(
        IReadOnlyList<double> xs, IReadOnlyList<double> lows, IReadOnlyList<double> highs, OxyColor colour, Label? label = null)
    {
        AreaSeries? area = null;
        for (var i = 0; i < xs.Count; i++)
        {
            if (!double.IsFinite(lows[i]) || !double.IsFinite(highs[i]))
            {
                area = null;
                continue;
            }

            if (area is null)
            {
                area = new() { Fill = colour, Color = colour, StrokeThickness = 0, MinimumSegmentLength = 0 };
                plot.Series.Add(area);
            }

            Reach(lows[i], highs[i]);
            area.Points.Add(new(x.Position(xs[i]), y.Position(highs[i])));
            area.Points2.Add(new(x.Position(xs[i]), y.Position(lows[i])));
        }

        Legend.Patch(label, colour);
    }

    /// <summary>A band that is known only at a few places, as a thin bar at each.</summary>
    public void Bars(IReadOnlyList<double> xs, IReadOnlyList<double> lows, IReadOnlyList<double> highs, OxyColor colour, Label? label)
    {
        var bars = new List<Box>();
        foreach (var (at, low, high) in xs.Zip(lows, highs).Where(bar => double.IsFinite(bar.Second + bar.Third)))
        {
            Reach(low, high);
            bars.Add(new(x.Position(at) - 0.006, x.Position(at) + 0.006, y.Position(low), y.Position(high)));
        }

        Boxes(bars, colour, label);
    }

    /// <param name="ringed">Whether each dot has a white rim, to stand out from what lies under it.</param>
    public void Dots(
        IReadOnlyList<double> xs, IReadOnlyList<double> ys, OxyColor colour, double radius, Label? label = null, bool ringed = false)
    {
        var dots = new UnclippedDots
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = radius,
            MarkerFill = colour,
            MarkerStroke = OxyColors.White,
            MarkerStrokeThickness = ringed ? 1.2 : 0,
        };
        for (var i = 0; i < xs.Count; i++)
        {
            var point = new ScatterPoint(x.Position(xs[i]), y.Position(ys[i]));
            if (IsInside(point.X) && IsInside(point.Y))
            {
                dots.Points.Add(point);
            }
        }

        plot.Series.Add(dots);
        Legend.Dot(label, colour, Math.Max(radius - (ringed ? 0.6 : 0), 2.2));
    }

    public void Boxes(IReadOnlyList<Box> boxes, OxyColor colour, Label? label = null)
    {
        plot.Series.Add(new BoxSeries(boxes, colour));
        Legend.Patch(label, colour);
    }

    /// <summary>Shades the chart's whole height between two values, widely enough to be seen.</summary>
    public void ShadeBetween(double from, double to, OxyColor colour, Label label) =>
        Boxes([new(x.Position(from) - 0.003, x.Position(to) + 0.003, 0, 1)], colour, label);

    /// <summary>Draws the plot in <paramref name="area"/>, and its labels outside it. A chart is drawn once.</summary>
    public void Draw(SvgCanvas canvas, OxyRect area)
    {
        plot.Axes.Add(new ScaleAxis(x, AxisPosition.Bottom, area.Width + 20));
        plot.Axes.Add(new ScaleAxis(y, AxisPosition.Left, area.Height + 24));
        plot.PlotMargins = new(area.Left, area.Top, 100, 100);
        ((IPlotModel)plot).Update(updateData: true);
        ((IPlotModel)plot).Render(canvas, new(0, 0, area.Right + 100, area.Bottom + 100));
        if (plot.GetLastPlotException() is { } error)
        {
            throw new InvalidOperationException("A figure could not be drawn.", error);
        }
    }

    private static bool IsInside(double position) => position is > -Slack and < 1 + Slack;

    private void Reach(double low, double high) => (lowest, highest) = (Math.Min(lowest, low), Math.Max(highest, high));

    /// <summary>A dot on the edge of the plot is drawn whole.</summary>
    private sealed class UnclippedDots : ScatterSeries
    {
        public override OxyRect GetClippingRect() => base.GetClippingRect().Inflate(6, 6);
    }
}
