using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Where the chains begin in the priors' unit cube, and the covariance of their first proposal.</summary>
internal sealed record ChainStart(double[] Position, Matrix Covariance, bool IsEstimate)
{
    // The standard deviations that are proposed with no estimate, where the data say nothing, and for a parameter without a gradient.
    private const double WithoutEstimate = 0.05;
    private const double Widest = 0.15;
    private const double OfStepped = 0.02;

    /// <summary>The middle of the cube.</summary>
    public static ChainStart Uninformed(int size) => new(
        [.. Enumerable.Repeat(0.5, size)], Matrix.Of(size, (a, b) => a == b ? WithoutEstimate * WithoutEstimate : 0), IsEstimate: false);

    /// <summary>The estimate, with the inverse of the curvature there.</summary>
    /// <param name="estimate">A position in the region's own space, whose ranges and order may differ from the priors'.</param>
    public static ChainStart At(double[] estimate, RegionPlan region, ParameterSpace space, SimulatorPool pool)
    {
        var values = region.Free.Parameters.Zip(region.Free.ValuesAt(estimate)).ToDictionary(one => one.First.Index, one => one.Second);
        double PositionOf(FreeParameter parameter) =>
            values.TryGetValue(parameter.Index, out var value) ? Math.Clamp(parameter.PositionOf(value), 1e-9, 1 - 1e-9) : 0.5;

        double[] position = [.. space.Parameters.Select(PositionOf)];
        var prediction = new Objective(region, space, pool).Predict([new(position, WithSlopes: true)])[0];
        var smooth = TangentModel.Of(space).Smooth;
        double Precision(int a, int b)
        {
            var ofData = prediction.Curvature?[a, b] / (2 * region.Scale.OneSigmaRise(prediction.Loss) + 1e-200) ?? 0;
            var deviation = smooth.Contains(a) ? Widest : OfStepped;
            return ofData + (a == b ? 1 / (deviation * deviation) : 0);
        }

        var factor = new Cholesky(Matrix.Of(position.Length, Precision), keepsRank: true);
        double[][] inverse = [.. position.Select((_, a) => factor.Solve([.. position.Select((_, b) => a == b ? 1.0 : 0)]))];
        return new(position, Matrix.Of(position.Length, (a, b) => inverse[a][b]), IsEstimate: true);
    }
}
