using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>The estimate in the priors' unit cube, with the inverse of its curvature as the chains' first proposal.</summary>
internal sealed record ChainStart(double[] Position, Matrix Covariance)
{
    /// <summary>The deviation that is proposed in a direction of which the data say nothing.</summary>
    private const double Widest = 0.15;

    /// <summary>The deviation that is proposed for a parameter without a gradient.</summary>
    private const double OfStepped = 0.02;

    /// <param name="estimate">The position of each of the region's free parameters.</param>
    public static ChainStart At(double[] estimate, RegionPlan region, Prior[] priors, SimulatorPool pool)
    {
        var free = region.Free.Parameters;
        var prediction = new Predictor(region, pool).Run([new(estimate, WithSlopes: true)])[0];
        var smooth = TangentModel.Of(region).Smooth;
        var axes = Array.ConvertAll(priors, prior => free.ToList().FindIndex(parameter => parameter.Name == prior.Parameter));
        var position = new double[priors.Length];

        // How far each free parameter's position moves when that in its prior moves by 1. It stays 0 without a gradient.
        var scales = new double[priors.Length];
        foreach (var (i, prior) in priors.Index())
        {
            var range = new FreeParameter(0, prior.Parameter, prior.From, prior.To) { IsLog = prior.LogScale };
            var value = axes[i] < 0 ? range.ValueAt(0.5) : free[axes[i]].ValueAt(estimate[axes[i]]);
            position[i] = Math.Clamp(range.PositionOf(value), 1e-9, 1 - 1e-9);
            scales[i] = smooth.Contains(axes[i]) ? range.SlopeAt(value) / free[axes[i]].SlopeAt(value) : 0;
        }

        double Precision(int a, int b)
        {
            var ofData = scales[a] * scales[b] == 0 ? 0 : scales[a] * scales[b] * prediction.Curvature![axes[a], axes[b]];
            var deviation = scales[a] == 0 ? OfStepped : Widest;
            return ofData / (2 * region.Scale.OneSigmaRise(prediction.Loss) + 1e-200) + (a == b ? 1 / (deviation * deviation) : 0);
        }

        var factor = new Cholesky(Matrix.Of(priors.Length, Precision));
        double[][] inverse = [.. priors.Select((_, a) => factor.Solve([.. priors.Select((_, b) => a == b ? 1.0 : 0)]))];
        return new(position, Matrix.Of(priors.Length, (a, b) => inverse[a][b]));
    }
}
