using OxyPlot;
using OxyPlot.Axes;

namespace SweepCluster.Reports.Charts;

/// <summary>Shows a scale as an OxyPlot axis from 0 to 1.</summary>
internal sealed class ScaleAxis : LinearAxis
{
    private readonly Dictionary<double, string> labels = [];

    /// <param name="length">In pixels: the room for the title.</param>
    public ScaleAxis(Scale scale, AxisPosition position, double length)
    {
        foreach (var tick in scale.Ticks)
        {
            labels[Math.Clamp(scale.Position(tick.Value), 0, 1)] = tick.Label.Coded;
        }

        var full = scale.Title + (scale.About.Length > 0 ? $", {scale.About}" : "");
        var title = full.Width(SvgCanvas.TextSize) <= length ? full : scale.Title.Within(length, SvgCanvas.TextSize);
        var isBottom = position == AxisPosition.Bottom;
        Position = position;
        Minimum = 0;
        Maximum = 1;
        Layer = isBottom ? AxisLayer.AboveSeries : AxisLayer.BelowSeries;

        Title = title.Coded.Length > 0 ? title.Coded : null;
        ClipTitle = false;
        TitleColor = Palette.Ink;
        AxisTitleDistance = isBottom ? 6 : 9;

        TextColor = Palette.Muted;
        TicklineColor = isBottom ? Palette.Muted : Palette.Grid;
        MajorTickSize = 4;
        AxisTickToLabelDistance = 3;

        AxislineColor = Palette.Muted;
        AxislineStyle = isBottom ? LineStyle.Solid : LineStyle.None;
        MajorGridlineColor = Palette.Grid;
        MajorGridlineStyle = isBottom ? LineStyle.None : LineStyle.Solid;
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        majorTickValues = [.. labels.Keys];
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }

    protected override string FormatValueOverride(double x) => labels.GetValueOrDefault(x, "");
}
