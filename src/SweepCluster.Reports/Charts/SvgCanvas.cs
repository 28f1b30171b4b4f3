using System.Text;
using OxyPlot;

namespace SweepCluster.Reports.Charts;

/// <summary>
/// Takes OxyPlot's drawing as SVG. Unlike OxyPlot's exporter it uses no ids, so that figures can share a page, and it
/// writes shapes of one kind as one path, which keeps a report small.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    public const double TextSize = 12;

    /// <summary>Text is laid out for Helvetica. A font that stands in for it is scaled until its digits are as wide.</summary>
    private const string Font =
        "font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" font-size=\"12\" style=\"font-size-adjust: ch-width 0.556\"";

    private readonly StringBuilder svg = new();
    private int clips;

    public override int ClipCount => clips;

    public Markup Finish(double width, double height, string title)
    {
        var size = new StringBuilder().Attribute("width", width).Attribute("height", height);
        var box = new StringBuilder().Point(new(width, height));
        return Markup.Trusted(
            $"<svg xmlns=\"http://www.w3.org/2000/svg\"{size} viewBox=\"0 0 {box}\" role=\"img\" fill=\"none\" stroke-linejoin=\"round\" "
            + $"{Font}>\n<title>{Markup.Text(title).Source}</title>\n<rect{size} fill=\"#fff\"/>\n{svg}</svg>\n");
    }

    public void Write(Label text, double x, double y, OxyColor colour, HorizontalAlignment align = HorizontalAlignment.Left) =>
        DrawText(new(x, y), text.Coded, colour, null, TextSize, FontWeights.Normal, 0, align, VerticalAlignment.Middle, null);

    /// <summary>A nested picture hides what lies outside it.</summary>
    public override void PushClip(OxyRect clippingRectangle)
    {
        // The margin lets a line along the edge keep its whole width.
        var area = clippingRectangle.Inflate(1, 1);
        svg.Append("<svg").Attribute("x", area.Left).Attribute("y", area.Top).Attribute("width", area.Width)
            .Attribute("height", area.Height);
        svg.Append(" viewBox=\"").Point(area.TopLeft).Append(' ').Point(new(area.Width, area.Height)).Append("\">");
        clips++;
    }

    public override void PopClip()
    {
        svg.Append("</svg>\n");
        clips--;
    }

    public override void DrawLine(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin)
    {
        if (points.Count > 1 && stroke.IsVisible() && thickness > 0)
        {
            svg.Append("<path d=\"").Polyline(points).Append('"').Stroke(stroke, thickness, dashArray).Append("/>");
        }
    }

    public override void DrawLineSegments(
        IList<ScreenPoint> points,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin)
    {
        if (points.Count > 1)
        {
            svg.Append("<path d=\"");
            for (var i = 0; i + 1 < points.Count; i += 2)
            {
                svg.Append('M').Point(points[i]).Append(' ').Point(points[i + 1]);
            }

            svg.Append('"').Stroke(stroke, thickness, dashArray).Append("/>\n");
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin)
    {
        if (points.Count > 2)
        {
            svg.Append("<path d=\"").Polyline(points).Append("z\"").Paint("fill", fill).Stroke(stroke, thickness, dashArray).Append("/>");
        }
    }

    public override void DrawRectangle(
        OxyRect rectangle, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        DrawRectangles([rectangle], fill, stroke, thickness, edgeRenderingMode);

    public override void DrawRectangles(
        IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        if (rectangles.Count > 0 && (fill.IsVisible() || (stroke.IsVisible() && thickness > 0)))
        {
            svg.Append("<path d=\"");
            foreach (var box in rectangles)
            {
                svg.Append('M').Point(box.TopLeft).Append('H').Number(box.Right).Append('V').Number(box.Bottom).Append('H')
                    .Number(box.Left).Append('z');
            }

            svg.Append('"').Paint("fill", fill).Stroke(stroke, thickness, null).Append("/>");
        }
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        DrawEllipses([rect], fill, stroke, thickness, edgeRenderingMode);

    public override void DrawEllipses(
        IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        svg.Append("<g").Paint("fill", fill).Stroke(stroke, thickness, null).Append('>');
        foreach (var box in rectangles)
        {
            svg.Append("<circle").Attribute("cx", box.Center.X).Attribute("cy", box.Center.Y).Attribute("r", box.Width / 2).Append("/>");
        }

        svg.Append("</g>");
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string? fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        // Drawing programs disagree on dominant-baseline, so the baseline is placed here.
        var drop = fontSize * valign switch { VerticalAlignment.Top => 0.85, VerticalAlignment.Middle => 0.35, _ => -0.25 };
        svg.Append("<text").Attribute("x", p.X).Attribute("y", p.Y + drop).Paint("fill", fill);
        svg.Append(halign switch
        {
            HorizontalAlignment.Center => " text-anchor=\"middle\"",
            HorizontalAlignment.Right => " text-anchor=\"end\"",
            _ => "",
        });
        if (fontWeight > FontWeights.Normal)
        {
            svg.Append(" font-weight=\"bold\"").Attribute("font-size", fontSize);
        }

        if (rotate != 0)
        {
            svg.Append(" transform=\"rotate(").Number(rotate).Append(' ').Point(p).Append(")\"");
        }

        svg.Append('>').Text(new(text), fontSize).Append("</text>\n");
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(new Label(text).Width(fontSize), 1.1 * fontSize);
}
