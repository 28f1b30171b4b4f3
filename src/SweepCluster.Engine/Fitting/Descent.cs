using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Fitting;

/// <summary>How hard an optimiser tries.</summary>
/// <param name="Tolerance">The reduction of the cost that is not worth a step, as a share of <see cref="FitProblem.OneSigmaRise"/>.</param>
/// <param name="IsWarm">Whether it starts near the optimum.</param>
internal sealed record Effort(double Tolerance, int MostSteps, bool IsWarm)
{
    public static Effort FromAfar(FitProblem problem) => new(1e-5, 150 + 6 * problem.Widest, IsWarm: false);

    public static Effort Polish(FitProblem problem) => FromAfar(problem) with { IsWarm = true };

    public static Effort Refit { get; } = new(2e-3, 40, IsWarm: true);
}

/// <summary>
/// Levenberg-Marquardt steps on the expected curvature, which for a likelihood is damped Fisher scoring. The damping follows the gain
/// ratio: the reduction of the cost that a step achieved, over the one that the quadratic predicted.
/// </summary>
internal sealed class Descent
{
    /// <summary>With more parameters, a trial is first simulated without its slopes, which take a lane each.</summary>
    private const int MostEagerSlopes = 4;

    /// <summary>The damping at which crossing a whole range costs next to nothing, as a share of a one-sigma rise.</summary>
    private const double LeastDamping = 1e-6;

    private const double GoodGainRatio = 0.75;
    private const double FairGainRatio = 0.4;
    private const int StepsBetweenReviews = 10;

    private readonly JointObjective objective;
    private readonly Effort effort;
    private readonly CheckpointKey key;
    private readonly bool isEager;
    private Fit fit;
    private Quadratic quadratic;
    private int steps;
    private double cost;
    private double costAtReview;
    private double damping;
    private int rejections;

    /// <param name="paused">Null unless it goes on from a checkpoint.</param>
    private Descent(JointObjective objective, Fit start, Effort effort, CheckpointKey key, DescentMessage? paused)
    {
        this.objective = objective;
        this.effort = effort;
        this.key = key;
        isEager = objective.Problem.Places[0].Length <= MostEagerSlopes;
        fit = start;
        quadratic = objective.Around(start);
        steps = paused?.Steps ?? 0;
        cost = paused?.Cost ?? objective.CostOf(start);
        costAtReview = paused?.CostAtReview ?? cost;
        damping = paused?.Damping ?? FirstDamping();
        rejections = paused?.Rejections ?? 0;
    }

    private double OneSigmaRise => objective.Problem.OneSigmaRise(fit.Loss);

    private double Tolerance => effort.Tolerance * OneSigmaRise;

    /// <returns>A fit that is no worse than the start, or the start if it is impossible. Only one from a checkpoint lacks slopes.</returns>
    public static async Task<Fit> Run(JointObjective objective, Fit start, Effort effort)
    {
        var key = KeyOf(objective, start, effort);
        var reached = objective.Checkpoint?.FindDescent(key);
        if (reached is not null)
        {
            start = new([.. reached.Position], [], reached.Loss) { IsCutShort = reached.IsCutShort, HadSlopes = true };
            if (reached.HasEnded)
            {
                return start;
            }
        }

        start = await objective.WithSlopes(start);
        return double.IsFinite(objective.CostOf(start)) ? await new Descent(objective, start, effort, key, reached).Run() : start;
    }

    private static CheckpointKey KeyOf(JointObjective objective, Fit start, Effort effort) =>
        CheckpointKey.Of(CheckpointKey.Kind.Descent, objective.Problem, start.Position)
            .With(start.Loss, start.IsCutShort ? 1 : 0, effort.Tolerance, effort.MostSteps, effort.IsWarm ? 1 : 0)
            .With(objective.Penalty is { } penalty ? [penalty.Goal, penalty.Stiffness] : [])
            .With([.. objective.Held]);

    /// <summary>The factor on the damping after some rejected steps in a row: 8 after the first, and up to 64.</summary>
    private static int GrowthAfter(int rejections) => 4 << Math.Min(rejections, 4);

    /// <summary>A step is never longer than the gradient over the damping, so the first from afar crosses half a range at most.</summary>
    private double FirstDamping()
    {
        var gradientNorm = Vectors.Length(quadratic.Gradient) / Math.Sqrt(objective.Problem.Members.Count);
        var wanted = effort.IsWarm ? Math.Min(1e-3 * gradientNorm, 10 * OneSigmaRise) : 2 * gradientNorm;
        return Math.Max(wanted, LeastDamping * OneSigmaRise);
    }

    private async Task<Fit> Run()
    {
        while (steps < effort.MostSteps && Propose() is var (next, predicted))
        {
            var trial = predicted > 0 ? await Try(next, predicted) : fit;
            if (objective.CostOf(trial) < cost)
            {
                await Accept(trial, predicted);
            }
            else
            {
                damping *= GrowthAfter(++rejections);
                fit = fit with { IsCutShort = fit.IsCutShort || double.IsPositiveInfinity(trial.Loss) };
            }

            if (++steps % StepsBetweenReviews == 0)
            {
                // It would only crawl along a valley that is all but level.
                if (rejections == 0 && costAtReview - cost < Math.Max(10 * Tolerance, 2e-3 * OneSigmaRise))
                {
                    break;
                }

                costAtReview = cost;
            }

            Note(hasEnded: false);
        }

        Note(hasEnded: true);
        return fit;
    }

    private void Note(bool hasEnded) => objective.Checkpoint?.Note(key, new DescentMessage
    {
        Position = { fit.Position },
        Loss = fit.Loss,
        IsCutShort = fit.IsCutShort,
        HasEnded = hasEnded,
        Steps = steps,
        Cost = cost,
        CostAtReview = costAtReview,
        Damping = damping,
        Rejections = rejections,
    });

    /// <summary>The end of the next step, or null once no step is predicted to reduce the cost by the tolerance.</summary>
    private (double[] Position, double PredictedReduction)? Propose()
    {
        while (true)
        {
            Interrupt.Poll();
            var next = BoundedStep.From(objective, fit.Position, quadratic, damping);
            var predicted = quadratic.PredictedReduction(Vectors.Minus(next, fit.Position));
            if (!(predicted >= 0 && predicted < Tolerance))
            {
                return (next, predicted);
            }

            // So small a reduction may be the damping's doing, unless longer steps have just been rejected, or it has overflowed.
            if (rejections > 0 || damping <= LeastDamping * OneSigmaRise || !double.IsFinite(damping))
            {
                return null;
            }

            damping /= 100;
        }
    }

    private async Task Accept(Fit trial, double predicted)
    {
        var trialCost = objective.CostOf(trial);
        var reduction = cost - trialCost;
        damping *= (reduction / predicted) switch
        {
            > GoodGainRatio => 0.15,
            > FairGainRatio => 0.6,
            _ => 2,
        };
        var isCutShort = fit.IsCutShort && reduction < OneSigmaRise;
        fit = (trial.HasSlopes ? trial : await objective.Evaluate(trial.Position, withSlopes: true)) with { IsCutShort = isCutShort };
        cost = trialCost;
        quadratic = objective.Around(fit);
        rejections = 0;
    }

    /// <summary>A step with a poor gain ratio has often left a curved valley. It is tried again with a second-order correction.</summary>
    private async Task<Fit> Try(double[] next, double predicted)
    {
        var trial = await objective.Evaluate(next, isEager);
        if (!trial.IsPossible || cost - objective.CostOf(trial) > FairGainRatio * predicted)
        {
            return trial;
        }

        var step = Vectors.Minus(next, fit.Position);
        var corrected = quadratic.WithGradients(member => CorrectedGradient(member, step, trial));
        var secondEnd = BoundedStep.From(objective, fit.Position, corrected, damping);
        if (Vectors.Length(Vectors.Minus(secondEnd, next)) > Vectors.Length(step))
        {
            return trial;
        }

        var second = await objective.Evaluate(secondEnd, isEager);
        return objective.CostOf(second) < objective.CostOf(trial) ? second : trial;
    }

    /// <summary>g + JᵀWr, where r = means(trial) - means(fit) - J step is the remainder that the slopes J did not predict.</summary>
    private double[] CorrectedGradient(int member, double[] step, Fit trial)
    {
        var part = fit.Parts[member];
        var own = objective.Problem.PositionOf(member, step);
        var remainder = Vectors.Minus(trial.Parts[member].Means, part.Means);
        for (var axis = 0; axis < own.Length; axis++)
        {
            Vectors.AddTo(remainder, -own[axis], part.Slopes[axis]);
        }

        var weighted = Vectors.Times(remainder, part.Weights);
        return [.. quadratic[member].Gradient.Select((slope, axis) => slope + Vectors.Dot(part.Slopes[axis], weighted))];
    }
}
