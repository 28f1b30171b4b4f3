using SweepCluster.Engine.Results;

namespace SweepCluster.Reports.Figures;

internal static class Surfaces
{
    /// <summary>Drops the rows and columns at its edges that have no loss at all.</summary>
    public static LossSurface Cropped(this LossSurface surface)
    {
        var width = surface.X.Values.Count;
        var losses = surface.Losses.ToArray();
        var left = width;
        var right = -1;
        var bottom = int.MaxValue;
        var top = -1;
        for (var row = 0; row < surface.Y.Values.Count; row++)
        {
            var cells = losses.AsSpan(row * width, width);
            if (cells.IndexOfAnyExcept(double.NaN) is >= 0 and var first)
            {
                left = Math.Min(left, first);
                right = Math.Max(right, cells.LastIndexOfAnyExcept(double.NaN));
                bottom = Math.Min(bottom, row);
                top = row;
            }
        }

        if (right <= left || top <= bottom)
        {
            return surface;
        }

        var kept = new List<double>();
        for (var row = bottom; row <= top; row++)
        {
            kept.AddRange(losses.AsSpan((row * width) + left, right - left + 1));
        }

        return new(
            surface.X with { Values = [.. surface.X.Values.Take(left..(right + 1))] },
            surface.Y with { Values = [.. surface.Y.Values.Take(bottom..(top + 1))] },
            kept);
    }
}
