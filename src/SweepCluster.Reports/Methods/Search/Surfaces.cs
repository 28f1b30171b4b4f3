namespace SweepCluster.Reports.Methods.Search;

internal static class Surfaces
{
    /// <summary>A surface has up to a million losses, which are too many to read through an interface or to copy.</summary>
    public static double[] LossArray(this LossSurface surface) => surface.Losses as double[] ?? [.. surface.Losses];

    /// <summary>Drops the rows and columns at its edges that have no loss at all.</summary>
    public static LossSurface Cropped(this LossSurface surface)
    {
        var width = surface.X.Values.Count;
        var losses = surface.LossArray();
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

        var isWhole = left == 0 && bottom == 0 && right == width - 1 && top == surface.Y.Values.Count - 1;
        if (isWhole || right <= left || top <= bottom)
        {
            return surface;
        }

        var keptWidth = right - left + 1;
        var kept = new double[keptWidth * (top - bottom + 1)];
        for (var row = bottom; row <= top; row++)
        {
            Array.Copy(losses, (row * width) + left, kept, (row - bottom) * keptWidth, keptWidth);
        }

        return new(
            surface.X with { Values = [.. surface.X.Values.Take(left..(right + 1))] },
            surface.Y with { Values = [.. surface.Y.Values.Take(bottom..(top + 1))] },
            kept);
    }
}
