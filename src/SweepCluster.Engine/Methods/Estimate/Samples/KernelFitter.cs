using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Finds the Laplace approximation of the quasi-posterior near an anchor, by Gauss-Newton steps. Its cost is one case's loss, less the log
/// of the prior, plus a normal pull toward the anchor and a log barrier at the faces of the cube. The barrier gives a posterior that is
/// flat, or piled against a limit, about its true mean and width.
/// </summary>
/// <param name="size">How many of the sample's axes, from the first, the data bear on.</param>
internal sealed class KernelFitter(RegionPlan region, QuasiLikelihood likelihood, ImportanceSample sample, int size, Batcher batcher)
{
    /// <summary>The longest step along any axis. It is halved whenever the cost fails to fall.</summary>
    private const double LongestStep = 0.3;

    /// <summary>The share of the way to a face of the cube that one step may go.</summary>
    private const double TowardFace = 0.9;

    /// <summary>A step that is to lower the cost by less is not taken.</summary>
    private const double Tolerance = 0.05;

    private readonly int[] smooth =
        [.. Enumerable.Range(0, size).Where(i => TangentModel.Of(region).Smooth.Contains(sample.Scales[i].Axis))];

    /// <summary>Whether one of the sample's axes has no slope. A kernel's centre never moves along it.</summary>
    public bool IsStepped(int i) => i < size && !smooth.Contains(i);

    public double[] PositionAt(double[] place) => region.Free.PositionOf(sample.PointAt(place));

    /// <summary>Null if the start is impossible.</summary>
    /// <param name="start">Strictly inside the cube.</param>
    /// <param name="deviations">Of the pull, by axis.</param>
    public async Task<LaplaceKernel?> Fit(double[] start, double[] anchor, double[] deviations, int errorCase, int steps)
    {
        async Task<Point?> At(double[] place)
        {
            var position = PositionAt(place);
            var prediction = await batcher.Predict(region, new(position, WithSlopes: true));
            return prediction.Curvature is null
                ? null
                : PointAt(place, likelihood.Around(position, prediction, errorCase), anchor, deviations);
        }

        if (await At(start) is not { } best)
        {
            return null;
        }

        // The cost may rise on the way, since a step along a curved ridge leaves it and the next one comes back.
        var current = best;
        var longest = LongestStep;
        for (var step = 0; step < steps && Next(current, longest) is { } place; step++)
        {
            var next = await At(place);
            longest *= next?.Cost < best.Cost ? 1 : 0.5;
            best = next?.Cost < best.Cost ? next : best;
            current = next ?? best;
        }

        return new(best.Place, best.Derivatives.Curvature);
    }

    /// <summary>Null at the minimum.</summary>
    private double[]? Next(Point from, double longest)
    {
        var gradient = Vectors.Pick(from.Derivatives.Gradient, smooth);
        var uphill = new Cholesky(from.Derivatives.Curvature.Part(smooth)).Solve(gradient);
        if (!(0.5 * Vectors.Dot(gradient, uphill) > Tolerance))
        {
            return null;
        }

        var share = 1.0;
        foreach (var (i, move) in smooth.Zip(uphill))
        {
            var toFace = move > 0 ? from.Place[i] : 1 - from.Place[i];
            share = Math.Min(share, Math.Min(longest, TowardFace * toFace) / Math.Abs(move));
        }

        double[] place = [.. from.Place];
        foreach (var (i, move) in smooth.Zip(uphill))
        {
            place[i] -= share * move;
        }

        return place;
    }

    /// <summary>Null unless its cost and derivatives are finite.</summary>
    /// <param name="data">By the positions of all free parameters.</param>
    private Point? PointAt(double[] place, (double Loss, Block Derivatives) data, double[] anchor, double[] deviations)
    {
        var scales = sample.Scales;
        double[] rates = [.. place.Select((at, i) => scales[i].Prior(at))];
        var cost = data.Loss - sample.LogPrior(place);
        var gradient = new double[size];
        var curvature = Matrix.Of(size, (a, b) => rates[a] * rates[b] * data.Derivatives.Curvature[scales[a].Axis, scales[b].Axis]);
        for (var i = 0; i < size; i++)
        {
            curvature[i, i] += 1 / (deviations[i] * deviations[i]);
        }

        foreach (var i in smooth)
        {
            var (low, high) = (place[i], 1 - place[i]);
            var pull = (place[i] - anchor[i]) / deviations[i];
            var priorSlope = Math.Log(scales[i].Prior(1) / scales[i].Prior(0));
            cost += 0.5 * pull * pull - Math.Log(low * high);
            gradient[i] = rates[i] * data.Derivatives.Gradient[scales[i].Axis] - priorSlope + pull / deviations[i] - 1 / low + 1 / high;
            curvature[i, i] += 1 / (low * low) + 1 / (high * high);
        }

        return double.IsFinite(cost + gradient.Sum() + curvature.Cells.Sum()) ? new(place, cost, new(gradient, curvature)) : null;
    }

    private sealed record Point(double[] Place, double Cost, Block Derivatives);
}
