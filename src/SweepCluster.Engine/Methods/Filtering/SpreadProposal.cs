using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Places in the unit cube, drawn from a mixture of normal kernels around some weighted places. Narrow kernels follow a curved ridge, and
/// wide ones reach what the weighted places have missed.
/// </summary>
internal sealed class SpreadProposal : Proposal
{
    /// <summary>Enough kernels to trace a curved ridge.</summary>
    private const int Centres = 24;

    /// <summary>The share of its own variance that each axis gains, so that places on a line still give kernels some width.</summary>
    private const double Ridge = 0.005;

    /// <summary>The equally likely widths of a kernel, as multiples of the places' own spread.</summary>
    private static readonly double[] Widths = [0.35, 0.7, 1.4];

    private readonly Cholesky spread;
    private readonly double[][] whitenedCentres;
    private readonly double scale;

    /// <param name="leastSpreads">By axis, a standard deviation that is added to the places' own.</param>
    public SpreadProposal(WeightedPoints around, double[] leastSpreads, int count, RandomStream random)
    {
        var size = leastSpreads.Length;
        double Variance(int axis) => (1 + Ridge) * around.Covariance(axis, axis) + leastSpreads[axis] * leastSpreads[axis];
        spread = new(Matrix.Of(size, (a, b) => a == b ? Variance(a) : around.Covariance(a, b)), keepsRank: true);
        var centres = around.Resample(Centres);
        whitenedCentres = Array.ConvertAll(centres, Whiten);

        double[] Draw()
        {
            var width = Widths[random.Next(Widths.Length)];
            double[] place = [.. centres[random.Next(Centres)]];
            for (var column = 0; column < size; column++)
            {
                var step = width * random.NextNormal();
                for (var axis = column; axis < size; axis++)
                {
                    place[axis] += spread[axis, column] * step;
                }
            }

            return place;
        }

        // A kernel's height is one over the determinant of its spread.
        var tries = Fill(count, Draw);
        scale = Enumerable.Range(0, size).Aggregate((double)tries, (product, axis) => product / spread[axis, axis]);
    }

    public override double Density(double[] place)
    {
        var whitened = Whiten(place);
        var sum = 0.0;
        foreach (var centre in whitenedCentres)
        {
            var square = Math.Pow(Vectors.Length(Vectors.Minus(whitened, centre)), 2);
            sum += Widths.Sum(width => Math.Exp(-square / (2 * width * width) - place.Length * Math.Log(width)));
        }

        return scale * sum;
    }

    private double[] Whiten(double[] place)
    {
        var whitened = new double[place.Length];
        spread.SolveLower(place, whitened);
        return whitened;
    }
}
