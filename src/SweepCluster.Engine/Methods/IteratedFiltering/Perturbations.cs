using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>What is done with the covariance that the random steps give to a particle's parameters, averaged over one pass.</summary>
internal static class Perturbations
{
    /// <summary>The deviation that a step never passes, as a share of the range. It is reached where the data say nothing.</summary>
    private const double Longest = 0.15;

    /// <summary>The share of its variance that a held quantity keeps, so that the covariance has an inverse.</summary>
    private const double Slack = 1e-6;

    /// <summary>Steps in each parameter alone. Those of a list must be able to reach its next value.</summary>
    public static Matrix Independent(SearchSpace space, double deviation) => Matrix.Of(
        space.Size, (row, column) => row == column ? Math.Pow(Math.Max(deviation, 0.5 * space.Coordinates[row].Spacing), 2) : 0);

    public static IEnumerable<double> Pack(Matrix steps) =>
        Enumerable.Range(0, steps.Size).SelectMany(row => Enumerable.Range(0, row + 1).Select(column => steps[row, column]));

    public static int PackedLength(int size) => size * (size + 1) / 2;

    public static Matrix Unpack(IReadOnlyList<double> packed) =>
        Matrix.Of((int)Math.Sqrt(2 * packed.Count), (row, column) => packed[PackedLength(row) + column]);

    public static Matrix Times(this Matrix steps, double factor) => Matrix.Of(steps.Size, (row, column) => factor * steps[row, column]);

    /// <summary>The part of the steps that changes a quantity with this gradient. The rest keep it as it is.</summary>
    public static Matrix Changing(Matrix steps, double[] gradient)
    {
        var along = steps.Times(gradient);
        var variance = Vectors.Dot(gradient, along);
        return Matrix.Of(steps.Size, (row, column) => variance > 0 ? (1 - Slack) * along[row] * along[column] / variance : 0);
    }

    /// <summary>Shortens the steps that have grown too long, and with them the part of the others that follows those.</summary>
    public static void Cap(Matrix steps, SearchSpace space)
    {
        for (var place = 0; place < steps.Size; place++)
        {
            var (variance, most) = (steps[place, place], Math.Pow(Math.Max(Longest, space.Coordinates[place].Spacing), 2));
            double[] along = [.. steps.Row(place)];
            for (var row = 0; row < steps.Size && variance > most; row++)
            {
                Vectors.AddTo(steps.Row(row), -(1 - most / variance) * along[row] / variance, along);
            }
        }
    }

    /// <summary>Moves one coordinate to a place, and the others with it as the steps would, which keeps a point on its ridge.</summary>
    public static void Drag(Span<double> point, int coordinate, double place, Matrix steps)
    {
        if (steps[coordinate, coordinate] > 0)
        {
            Vectors.AddTo(point, (place - point[coordinate]) / steps[coordinate, coordinate], steps.Row(coordinate));
        }

        point[coordinate] = place;
    }

    /// <summary>Drags a point back into the ranges.</summary>
    public static void Confine(Span<double> point, Matrix steps)
    {
        for (var i = 0; i < point.Length; i++)
        {
            if (point[i] is < 0 or > 1)
            {
                Drag(point, i, Math.Clamp(point[i], 0, 1), steps);
            }
        }

        foreach (ref var place in point)
        {
            place = Math.Clamp(place, 0, 1);
        }
    }
}
