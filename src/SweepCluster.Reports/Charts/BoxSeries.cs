using OxyPlot;
using OxyPlot.Series;

namespace SweepCluster.Reports.Charts;

/// <summary>A rectangle between positions on a chart's two scales.</summary>
internal sealed record Box(double Left, double Right, double Bottom, double Top);

/// <summary>Rectangles of one colour, drawn as one shape so that no seam shows between them.</summary>
internal sealed class BoxSeries(IReadOnlyList<Box> boxes, OxyColor fill) : XYAxisSeries
{
    public override void Render(IRenderContext rc)
    {
        var rectangles = new OxyRect[boxes.Count];
        for (var i = 0; i < rectangles.Length; i++)
        {
            rectangles[i] = new(Transform(new(boxes[i].Left, boxes[i].Top)), Transform(new(boxes[i].Right, boxes[i].Bottom)));
        }

        rc.DrawRectangles(rectangles, fill, OxyColors.Undefined, 0, EdgeRenderingMode);
    }
}
