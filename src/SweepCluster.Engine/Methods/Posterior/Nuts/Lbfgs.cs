using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Takes a point up to a mode of the posterior by L-BFGS (Nocedal, 1980), in the space that a metric whitens.</summary>
/// <param name="held">Coordinates that stay put. The metric must have them independent of the others.</param>
internal sealed class Lbfgs(PosteriorDensity density, Metric metric, int[] held, PosteriorPoint point)
{
    private const int Remembered = 20;

    /// <summary>It ends once so many steps in a row have each gained less than <see cref="LeastGain"/> in the log density.</summary>
    private const int MostIdleSteps = 5;
    private const double LeastGain = 1e-3;

    // The line search: the share of the promised gain that a step must make (Armijo's rule), and how it shortens one that fails.
    private const double SufficientGain = 1e-4;
    private const double Backtracking = 3;
    private const double ShortestStep = 1e-8;

    /// <summary>A step whose cosine with the gradient's fall is below this says nothing of the curvature.</summary>
    private const double LeastCosine = 1e-10;

    private readonly PosteriorPoint trial = density.NewPoint();

    // Each recent step, with how the gradient fell over it.
    private readonly List<(double[] Step, double[] Fall)> history = [];

    // The inverse of the curvature, in the directions of which the history says nothing.
    private double scale;

    /// <summary>Yields the points to evaluate. The point must have been evaluated before the first is asked for.</summary>
    public IEnumerable<PosteriorPoint> Run(int mostGradients)
    {
        if (!point.IsPossible)
        {
            yield break;
        }

        var gradient = Whitened(point);
        scale = 1 / Math.Max(1, Vectors.Length(gradient));
        var direction = DirectionFor(gradient);
        var length = 1.0;
        var idle = 0;
        for (var taken = 0; taken < mostGradients && idle < MostIdleSteps && length > ShortestStep; taken++)
        {
            var step = Array.ConvertAll(direction, component => length * component);
            step.CopyTo(trial.Coordinates, 0);
            metric.Apply(trial.Coordinates);
            Vectors.AddTo(trial.Coordinates, 1, point.Coordinates);
            yield return trial;
            var gain = trial.LogDensity - point.LogDensity;
            if (!(gain > SufficientGain * Vectors.Dot(step, gradient)))
            {
                length /= Backtracking;
                continue;
            }

            point.CopyFrom(trial);
            var before = gradient;
            gradient = Whitened(point);
            Remember(step, Vectors.Minus(before, gradient));
            direction = DirectionFor(gradient);
            length = 1;
            idle = gain < LeastGain ? idle + 1 : 0;
        }
    }

    private double[] Whitened(PosteriorPoint at)
    {
        var whitened = new double[density.Size];
        metric.Whiten(at.Gradient, held, whitened);
        return whitened;
    }

    private void Remember(double[] step, double[] fall)
    {
        var curvature = Vectors.Dot(step, fall);
        if (!(curvature > LeastCosine * Vectors.Length(step) * Vectors.Length(fall)))
        {
            // The slope has not eased, so the next step may be longer.
            scale *= Backtracking;
            return;
        }

        scale = curvature / Vectors.Dot(fall, fall);
        history.Add((step, fall));
        history.RemoveRange(0, Math.Max(0, history.Count - Remembered));
    }

    /// <summary>The two-loop recursion.</summary>
    private double[] DirectionFor(double[] gradient)
    {
        double[] rest = [.. gradient];
        var shares = new double[history.Count];
        for (var i = history.Count - 1; i >= 0; i--)
        {
            var (step, fall) = history[i];
            shares[i] = Vectors.Dot(step, rest) / Vectors.Dot(step, fall);
            Vectors.AddTo(rest, -shares[i], fall);
        }

        var direction = Array.ConvertAll(rest, component => scale * component);
        for (var i = 0; i < history.Count; i++)
        {
            var (step, fall) = history[i];
            Vectors.AddTo(direction, shares[i] - Vectors.Dot(fall, direction) / Vectors.Dot(step, fall), step);
        }

        return direction;
    }
}
