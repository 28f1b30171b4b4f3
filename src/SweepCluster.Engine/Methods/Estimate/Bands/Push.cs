using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Raises one value of a curve for as long as the fit passes either test, by sequential quadratic programming in a trust region.
/// </summary>
/// <param name="alone">Of the one region.</param>
/// <param name="mostRise">
/// Of the loss, for a fit that passes only the calibrated test. That test's threshold differs from one direction to another, and with no
/// cap a push would seek out the laxest.
/// </param>
internal sealed class Push(Calibration alone, double level, double mostRise)
{
    private const int MostSteps = 10;
    private const int MostPulls = 6;

    /// <summary>In positions, of which a whole range is 1.</summary>
    private const double FirstRadius = 0.5;

    /// <summary>How near to 1 a score must be to count as on the edge of what passes, and how small a gain may be let go.</summary>
    private const double Precision = 0.02;

    /// <summary>A step that scores more has left the quadratic behind, and is taken back.</summary>
    private const double WorstScore = 4;

    private readonly JointObjective objective = alone.Objective;

    /// <returns>The positions on its way that pass.</returns>
    public async Task<List<double[]>> From(Tangent tangent)
    {
        var passed = new List<double[]>();
        var here = tangent.Position == alone.Estimate.Position ? new(alone.Estimate, 0, 0) : await Try(tangent.Position);
        var before = here;
        var radius = FirstRadius;
        for (var steps = 0; steps < MostSteps && here.Fit.IsPossible; steps++)
        {
            var position = here.Fit.Position;
            tangent = tangent.Position == position ? tangent : tangent.Value.Curves.At(position, tangent.Value)[0];
            var slopes = tangent.Slopes;
            var next = Propose(here, AllowedRise(before, here), slopes, radius);
            var step = Vectors.Minus(next, position);
            var gainSoFar = Math.Abs(Vectors.Dot(slopes, Vectors.Minus(position, alone.Estimate.Position)));
            if (here.Passes && !(Vectors.Dot(slopes, step) > Precision * gainSoFar))
            {
                break;
            }

            var trial = await Try(next);
            var length = Vectors.Length(step);
            if (trial.Passes)
            {
                passed.Add(next);

                // It has reached the edge, by a step that the trust region did not hold back.
                if (trial.Score > 1 - Precision && length < radius / 4)
                {
                    break;
                }

                radius = Math.Max(radius, 2 * length);
            }
            else if (trial.Score > here.Score)
            {
                radius = Math.Max(length, radius / 8) / 2;
            }

            (before, here) = trial.Score < WorstScore ? (here, trial) : (before, here);
        }

        return passed;
    }

    private async Task<Trial> Try(double[] position)
    {
        var fit = await objective.Evaluate(position, withSlopes: true);
        var rise = fit.Loss - alone.Estimate.Loss;
        var plain = alone.Problem.IsLikelihood ? ProfileFitter.ScoreOf(alone.PlainTest(fit).PValue, level) : double.PositiveInfinity;
        var capped = !fit.IsPossible ? WorstScore : rise > 0 ? Math.Sqrt(rise / Math.Max(0, mostRise)) : 0;

        // The calibrated test is costly, and is left out where it could not decide.
        var mayDecide = capped < Math.Min(plain, 1 + Precision);
        var calibrated = mayDecide ? ProfileFitter.ScoreOf((await alone.Test(fit)).PValue, level) : 0;
        return new(fit, rise, Math.Min(plain, Math.Max(capped, calibrated)));
    }

    /// <summary>
    /// The rise in the loss at which the score should be 1. It goes as the square of the score, or as a higher power where the errors
    /// are poorly known. Near the estimate, the best guess is the cap, or the rise of two standard deviations if that is more.
    /// </summary>
    private double AllowedRise(Trial before, Trial here)
    {
        var power = Math.Log(here.Rise / before.Rise) / Math.Log(here.Score / before.Score);
        return here is { Score: > 0.002, Rise: > 0 }
            ? here.Rise / Math.Pow(here.Score, power > 2 ? Math.Min(power, 4) : 2)
            : Math.Max(double.IsFinite(mostRise) ? mostRise : 0, 4 * alone.Problem.OneSigmaRise(alone.Estimate.Loss));
    }

    /// <summary>
    /// The bounded step that lowers loss - pull × value, with the pull at which the quadratic puts it on the edge of what passes. The
    /// damping is counted as loss, and a step as long as the radius uses up all that is allowed.
    /// </summary>
    private double[] Propose(Trial here, double allowedRise, double[] slopes, double radius)
    {
        var fit = here.Fit;
        var damping = 2 * allowedRise / (radius * radius);
        var quadratic = objective.Around(fit);
        (double[] Position, double Cost) StepWith(double squaredPull)
        {
            double[] gradient = [.. quadratic.Gradient];
            Vectors.AddTo(gradient, -Math.Sqrt(squaredPull), slopes);
            var next = BoundedStep.From(objective, fit.Position, quadratic.WithGradients(_ => gradient), damping);
            var step = Vectors.Minus(next, fit.Position);
            return (next, 0.5 * damping * Vectors.Dot(step, step) - quadratic.PredictedReduction(step));
        }

        var (position, leastCost) = StepWith(0);
        var room = allowedRise - here.Rise - leastCost;
        var held = BoundedStep.Given(objective, fit.Position, gradient: new double[slopes.Length]);
        var unbounded = quadratic.WithGradients(_ => slopes).Solve(damping, held);
        var square = -2 * room / Vectors.Dot(slopes, unbounded);

        // The cost is a straight line in the squared pull, with a bend wherever a limit is met or left: so use false position.
        (double Square, double Used) below = (0, 0), above = (double.NaN, double.NaN);
        for (var pulls = 0; pulls < MostPulls && square > 0 && double.IsFinite(square); pulls++)
        {
            (position, var cost) = StepWith(square);
            var used = cost - leastCost;
            if (Math.Abs(used - room) < Precision * room)
            {
                break;
            }

            (below, above) = used < room ? ((square, used), above) : (below, (square, used));
            square = double.IsNaN(above.Square)
                ? square * room / Math.Max(used, 0.01 * room)
                : double.Lerp(below.Square, above.Square, (room - below.Used) / (above.Used - below.Used));
        }

        return position;
    }

    /// <param name="Rise">Of the loss, over that of the estimate.</param>
    private sealed record Trial(Fit Fit, double Rise, double Score)
    {
        public bool Passes => Score <= 1 + Precision;
    }
}
