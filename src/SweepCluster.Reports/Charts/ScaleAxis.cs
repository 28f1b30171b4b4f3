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
        (Position, Minimum, Maximum) = (position, 0, 1);
        (Title, ClipTitle, TitleColor, AxisTitleDistance) = (
            title.Coded.Length > 0 ? title.Coded : null, false, Palette.Ink, position == AxisPosition.Bottom ? 6 : 9);
        (TextColor, TicklineColor, AxislineColor, MajorGridlineColor) = (Palette.Muted, Palette.Muted, Palette.Muted, Palette.Grid);
        (MajorTickSize, AxisTickToLabelDistance) = (4, 3);
        Layer = position == AxisPosition.Bottom ? AxisLayer.AboveSeries : AxisLayer.BelowSeries;
        AxislineStyle = position == AxisPosition.Bottom ? LineStyle.Solid : LineStyle.None;
        MajorGridlineStyle = position == AxisPosition.Bottom ? LineStyle.None : LineStyle.Solid;
        TicklineColor = position == AxisPosition.Bottom ? Palette.Muted : Palette.Grid;
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        majorLabelValues = majorTickValues = [.. labels.Keys];
        minorTickValues = [];
    }

    protected override string FormatValueOverride(double x) => labels.GetValueOrDefault(x, "");
}
