using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>How hard an optimiser tries.</summary>
/// <param name="Tolerance">The gain that is not worth a step, as a share of <see cref="FitProblem.OneSigmaRise"/>.</param>
/// <param name="IsWarm">Whether it starts near the optimum.</param>
internal sealed record Effort(double Tolerance, int MostSteps, bool IsWarm)
{
    public static Effort FromAfar(FitProblem problem) => new(1e-5, 150 + 6 * problem.Widest, IsWarm: false);

    public static Effort Polish(FitProblem problem) => FromAfar(problem) with { IsWarm = true };

    public static Effort Refit { get; } = new(2e-3, 40, IsWarm: true);
}

/// <summary>Levenberg-Marquardt steps on the expected curvature, which for a likelihood is damped Fisher scoring.</summary>
internal sealed class Descent
{
    /// <summary>With more parameters, a trial is first simulated without its slopes, which take a lane each.</summary>
    private const int MostEagerSlopes = 4;

    private const int StepsBetweenReviews = 10;

    /// <summary>The damping at which crossing a whole range costs next to nothing, as a share of chance.</summary>
    private const double LeastDamping = 1e-6;

    private readonly JointObjective objective;
    private readonly Effort effort;
    private readonly bool isEager;
    private Fit fit;
    private double cost;
    private Quadratic quadratic;
    private double damping;
    private int failures;

    private Descent(JointObjective objective, Fit start, Effort effort)
    {
        this.objective = objective;
        this.effort = effort;
        isEager = objective.Problem.Places[0].Length <= MostEagerSlopes;
        fit = start;
        cost = objective.CostOf(start);
        quadratic = objective.Around(start);

        // A step is never longer than the gradient over the damping.
        var steepness = Vectors.Length(quadratic.Gradient) / Math.Sqrt(objective.Problem.Members.Count);
        damping = Math.Max(effort.IsWarm ? Math.Min(1e-3 * steepness, 10 * OneSigmaRise) : 2 * steepness, LeastDamping * OneSigmaRise);
    }

    private double OneSigmaRise => objective.Problem.OneSigmaRise(fit.Loss);

    private double Tolerance => effort.Tolerance * OneSigmaRise;

    /// <returns>A fit with slopes that is no worse than the start, or the start if it is impossible.</returns>
    public static async Task<Fit> Run(JointObjective objective, Fit start, Effort effort)
    {
        if (start.IsPossible && !start.HasSlopes)
        {
            start = await objective.Evaluate(start.Position, withSlopes: true);
        }

        return double.IsFinite(objective.CostOf(start)) ? await new Descent(objective, start, effort).Run() : start;
    }

    private async Task<Fit> Run()
    {
        var reviewed = cost;
        for (var step = 1; step <= effort.MostSteps && await TryStep(); step++)
        {
            if (step % StepsBetweenReviews == 0)
            {
                // A crawl along a valley that is all but level.
                if (failures == 0 && reviewed - cost < Math.Max(10 * Tolerance, 2e-3 * OneSigmaRise))
                {
                    break;
                }

                reviewed = cost;
            }
        }

        return fit;
    }

    /// <returns>Whether another step may gain anything.</returns>
    private async Task<bool> TryStep()
    {
        var (next, promise) = Propose();
        while (promise >= 0 && promise < Tolerance)
        {
            // So small a promise may be the damping's doing, unless bolder steps have just failed.
            if (failures > 0 || damping <= LeastDamping * OneSigmaRise)
            {
                return false;
            }

            damping /= 100;
            (next, promise) = Propose();
        }

        var trial = promise > 0 ? await Try(next, promise) : fit;
        var trialCost = objective.CostOf(trial);
        if (!(trialCost < cost))
        {
            failures++;
            damping *= 4 << Math.Min(failures, 4);
            fit = fit with { IsCutShort = fit.IsCutShort || double.IsPositiveInfinity(trial.Loss) };
            return true;
        }

        damping *= ((cost - trialCost) / promise) switch
        {
            > 0.75 => 0.15,
            > 0.4 => 0.6,
            _ => 2,
        };
        failures = 0;
        var wasCutShort = fit.IsCutShort && cost - trialCost < OneSigmaRise;
        fit = (trial.HasSlopes ? trial : await objective.Evaluate(trial.Position, withSlopes: true)) with { IsCutShort = wasCutShort };
        cost = trialCost;
        quadratic = objective.Around(fit);
        return true;
    }

    private (double[] Position, double PredictedReduction) Propose()
    {
        var next = BoundedStep.From(objective, fit.Position, quadratic, damping);
        return (next, quadratic.PredictedReduction(Vectors.Minus(next, fit.Position)));
    }

    /// <summary>
    /// A step that gains little has often left a curved valley. It is then tried again, bent by the curve that it revealed.
    /// </summary>
    private async Task<Fit> Try(double[] next, double promise)
    {
        var trial = await objective.Evaluate(next, isEager);
        if (!trial.IsPossible || cost - objective.CostOf(trial) > 0.4 * promise)
        {
            return trial;
        }

        var step = Vectors.Minus(next, fit.Position);
        var bent = BoundedStep.From(objective, fit.Position, quadratic.WithGradients(member => BentGradient(member, step, trial)), damping);
        if (Vectors.Length(Vectors.Minus(bent, next)) > Vectors.Length(step))
        {
            return trial;
        }

        var second = await objective.Evaluate(bent, isEager);
        return objective.CostOf(second) < objective.CostOf(trial) ? second : trial;
    }

    /// <summary>The gradient as it would be if the means were off by what the slopes failed to foresee.</summary>
    private double[] BentGradient(int member, double[] step, Fit trial)
    {
        var part = fit.Parts[member];
        var own = objective.Problem.PositionOf(member, step);
        var surprise = Vectors.Minus(trial.Parts[member].Means, part.Means);
        for (var axis = 0; axis < own.Length; axis++)
        {
            Vectors.AddTo(surprise, -own[axis], part.Slopes[axis]);
        }

        var weighted = Vectors.Times(surprise, part.Weights);
        return [.. quadratic[member].Gradient.Select((slope, axis) => slope + Vectors.Dot(part.Slopes[axis], weighted))];
    }
}
