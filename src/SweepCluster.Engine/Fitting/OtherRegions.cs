using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// The least loss of all members but one, to second order in the shared parameters. Many regions pin those down so closely that
/// little is lost, and a profile of one region's own parameter then costs the same however many others there are.
/// </summary>
/// <param name="Centre">The one member's position at the estimate.</param>
/// <param name="Sums">By the positions of that member's parameters.</param>
internal sealed record OtherRegions(double[] Centre, double Loss, OtherRegions.Derivatives Sums)
{
    public double LossAt(double[] position)
    {
        var step = Vectors.Minus(position, Centre);
        return Loss + Vectors.Dot(Sums.Gradient, step) + 0.5 * Sums.Curvature.Between(step, step);
    }

    public Block BlockAt(double[] position)
    {
        var gradient = Sums.Curvature.Times(Vectors.Minus(position, Centre));
        Vectors.AddTo(gradient, 1, Sums.Gradient);
        return new(gradient, Sums.Curvature);
    }

    /// <param name="Covariance">Of the gradient.</param>
    internal sealed record Derivatives(double[] Gradient, Matrix Curvature, Matrix Covariance)
    {
        /// <summary>
        /// The derivatives of a profile. With k the kept parameters and r the refitted, a step in k moves all of them along
        /// <c>A = [I; -H_rr⁻¹ H_rk]</c>, so the gradient becomes Aᵀg, the curvature AᵀHA and the covariance AᵀVA.
        /// </summary>
        /// <param name="sources">For each parameter of the result, its place among these, or -1 where it has no effect.</param>
        public Derivatives Reduce(int[] sources, int[] refitted)
        {
            var kept = Array.FindAll(sources, source => source >= 0);
            var reduced = new ReducedBlock(new(Gradient, Curvature), kept, refitted, damping: 0);
            var directions = Array.ConvertAll(
                sources, source => source < 0 ? new double[Gradient.Length] : reduced.Direction(Array.IndexOf(kept, source)));
            Matrix Along(Matrix matrix)
            {
                var products = Array.ConvertAll(directions, direction => matrix.Times(direction));
                return Matrix.Of(sources.Length, (a, b) => Vectors.Dot(directions[a], products[b]));
            }

            return new(Array.ConvertAll(directions, direction => Vectors.Dot(direction, Gradient)), Along(Curvature), Along(Covariance));
        }

        public Derivatives Plus(double factor, Derivatives other) => new(
            [.. Gradient.Zip(other.Gradient, (a, b) => a + factor * b)],
            Matrix.Of(Gradient.Length, (a, b) => Curvature[a, b] + factor * other.Curvature[a, b]),
            Matrix.Of(Gradient.Length, (a, b) => Covariance[a, b] + factor * other.Covariance[a, b]));
    }
}
