namespace SweepCluster.Reports.Charts;

/// <summary>A value for each cell of a grid that fills a chart. NaN leaves a cell empty.</summary>
internal sealed class CellMap
{
    /// <summary>Cells narrower than this share of the chart, about a pixel, are joined and show their least value.</summary>
    private const double Narrowest = 1.0 / 300;

    private readonly List<double> columns;
    private readonly List<double> rows;
    private readonly double[] least;

    /// <param name="xs">The positions of the cells' centres, rising.</param>
    /// <param name="values">By <c>y * xs.Length + x</c>.</param>
    public CellMap(double[] xs, double[] ys, double[] values)
    {
        columns = Edges(xs, out var columnOf);
        rows = Edges(ys, out var rowOf);
        least = new double[columns.Count * rows.Count];
        Array.Fill(least, double.NaN);
        for (var y = 0; y < ys.Length; y++)
        {
            AddRow(values.AsSpan(y * xs.Length, xs.Length), columnOf, rowOf[y]);
        }
    }

    /// <summary>The greatest of the values that it was given, or NaN if all were.</summary>
    public double Greatest { get; private set; } = double.NaN;

    /// <summary>Whether any of those values was NaN.</summary>
    public bool HasGaps { get; private set; }

    /// <summary>The cells whose value is at most <paramref name="level"/>, as one box for each run of them in a column.</summary>
    public List<Box> AtMost(double level)
    {
        var boxes = new List<Box>();
        for (var column = 0; column + 1 < columns.Count; column++)
        {
            var cells = least.AsSpan(column * rows.Count, rows.Count);
            for (var row = 0; row < cells.Length; row++)
            {
                // Each column ends in a NaN, which ends its last run.
                var start = row;
                while (cells[row] <= level)
                {
                    row++;
                }

                if (row == start)
                {
                    continue;
                }

                var box = new Box(columns[column], columns[column + 1], rows[start], rows[row]);
                if (boxes is [.., var last] && (last.Right, last.Bottom, last.Top) == (box.Left, box.Bottom, box.Top))
                {
                    boxes[^1] = last with { Right = box.Right };
                }
                else
                {
                    boxes.Add(box);
                }
            }
        }

        return boxes;
    }

    private void AddRow(ReadOnlySpan<double> values, int[] columnOf, int row)
    {
        var height = rows.Count;
        var greatest = Greatest;
        for (var x = 0; x < values.Length; x++)
        {
            var value = values[x];
            if (double.IsNaN(value))
            {
                HasGaps = true;
                continue;
            }

            // A comparison with NaN is false, so the first number replaces it.
            ref var cell = ref least[(columnOf[x] * height) + row];
            cell = cell <= value ? cell : value;
            greatest = greatest >= value ? greatest : value;
        }

        Greatest = greatest;
    }

    private static List<double> Edges(double[] centres, out int[] cellOf)
    {
        var edges = new List<double> { 0 };
        cellOf = new int[centres.Length];
        for (var i = 1; i < centres.Length; i++)
        {
            var edge = (centres[i - 1] + centres[i]) / 2;
            if (edge - edges[^1] >= Narrowest && 1 - edge >= Narrowest)
            {
                edges.Add(edge);
            }

            cellOf[i] = edges.Count - 1;
        }

        edges.Add(1);
        return edges;
    }
}
