using System.Globalization;
using System.Text;
using OxyPlot;

namespace SweepCluster.Reports.Charts;

/// <summary>SVG's numbers, paths and attributes. Lengths are kept to a tenth of a pixel.</summary>
internal static class SvgSyntax
{
    /// <summary>How far a line may stray from its points, in pixels.</summary>
    private const double Tolerance = 0.08;

    public static StringBuilder Number(this StringBuilder svg, double value)
    {
        var tenths = (long)Math.Round(Math.Abs(value) * 10);
        svg.Append(value < 0 && tenths > 0 ? "-" : "").Append(tenths / 10);
        return tenths % 10 == 0 ? svg : svg.Append('.').Append(tenths % 10);
    }

    public static StringBuilder Point(this StringBuilder svg, ScreenPoint point) => svg.Number(point.X).Append(' ').Number(point.Y);

    public static StringBuilder Attribute(this StringBuilder svg, string name, double value) =>
        svg.Append(' ').Append(name).Append("=\"").Number(value).Append('"');

    public static StringBuilder Paint(this StringBuilder svg, string name, OxyColor colour)
    {
        if (colour.IsVisible())
        {
            svg.Append(' ').Append(name).Append("=\"#")
                .Append((colour.ToUint() & 0xFFFFFF).ToString("x6", CultureInfo.InvariantCulture)).Append('"');
        }

        return colour.A is 0 or 255 ? svg : svg.Append(CultureInfo.InvariantCulture, $" {name}-opacity=\"{colour.A / 255.0:0.##}\"");
    }

    public static StringBuilder Stroke(this StringBuilder svg, OxyColor colour, double width, double[]? dashes)
    {
        if (!colour.IsVisible() || width <= 0)
        {
            return svg;
        }

        svg.Paint("stroke", colour).Attribute("stroke-width", width);
        for (var i = 0; i < dashes?.Length; i++)
        {
            svg.Append(i == 0 ? " stroke-dasharray=\"" : " ").Number(dashes[i] * width).Append(i == dashes.Length - 1 ? "\"" : "");
        }

        return svg;
    }

    /// <summary>Leaves out the points that the eye would not miss, by Douglas and Peucker's method.</summary>
    public static StringBuilder Polyline(this StringBuilder svg, IList<ScreenPoint> points)
    {
        svg.Append('M').Point(points[0]);
        var ends = new Stack<int>([points.Count - 1]);
        var start = 0;
        while (ends.TryPeek(out var end))
        {
            var farthest = 0;
            var distance = Tolerance * Tolerance;
            for (var i = start + 1; i < end; i++)
            {
                var gap = points[i].DistanceToSquared(ScreenPointHelper.FindPointOnLine(points[i], points[start], points[end]));
                if (gap > distance)
                {
                    farthest = i;
                    distance = gap;
                }
            }

            if (farthest > 0)
            {
                ends.Push(farthest);
            }
            else
            {
                start = ends.Pop();
                svg.Append(' ').Point(points[start]);
            }
        }

        return svg;
    }

    public static StringBuilder Text(this StringBuilder svg, Label label, double size)
    {
        var shift = 0.0;
        foreach (var part in Markup.Escape(label.Coded).Replace(Label.Brace, '{').Split(Label.Baseline))
        {
            var at = part.AsSpan().IndexOfAny(Label.Subscript, Label.Superscript);
            var level = at < 0 ? part : part[..at];
            if (shift != 0 && level.Length > 0)
            {
                // Some converters would drop a space at the start of the span.
                svg.Append("<tspan xml:space=\"preserve\"").Attribute("dy", -shift).Append('>').Append(level).Append("</tspan>");
            }
            else
            {
                svg.Append(level);
            }

            if (at >= 0)
            {
                shift = size * (part[at] == Label.Subscript ? 0.25 : -0.375);
                svg.Append("<tspan").Attribute("dy", shift).Attribute("font-size", size * Label.ScriptSize).Append('>');
                svg.Append(part.AsSpan(at + 1)).Append("</tspan>");
            }
        }

        return svg;
    }
}
