using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Finds what set each end of a free parameter's calibrated interval.</summary>
/// <param name="alone">Of the one region.</param>
internal sealed class EndCauses(RegionDraft draft, Calibration alone, RegionIntervals intervals)
{
    /// <summary>A limit sets an end if this share of the rise in the loss there, or of the interval's width, is its doing.</summary>
    private const double Material = 1.0 / 3;

    /// <summary>A limit is in the way if it is met within this share of the interval's width, or of a step.</summary>
    private const double Near = 0.02;

    private readonly RegionPlan region = draft.Region;

    public AxisFinding[] Describe()
    {
        var points = Array.ConvertAll(intervals.Allowed, region.Free.ValuesAt);
        async Task<Findings.Stretch> StretchOf(FreeParameter free, int axis)
        {
            var (low, high) = intervals.EndsOf(axis);
            var causes = await Batcher.All([CauseOf(axis, -1), CauseOf(axis, 1)]);
            return new(free, new(free.Name, low.Value, high.Value), causes[0], causes[1], Array.ConvertAll(points, point => point[axis]));
        }

        var stretches = alone.Objective.Batcher.Run(() => Batcher.All(region.Free.Parameters.Select(StretchOf)));
        return Findings.Of(draft, $"{100 * draft.Job.Fit.Level:G4} % calibrated profile interval", stretches);
    }

    private double[] PositionAtEnd(int axis, int direction)
    {
        var end = direction < 0 ? intervals.EndsOf(axis).Low : intervals.EndsOf(axis).High;
        return ModelBounds.Moved(end.Position, axis, region.Free.Parameters[axis].PositionOf(end.Value) - end.Position[axis]);
    }

    private async Task<IntervalEnd> CauseOf(int axis, int direction)
    {
        var free = region.Free.Parameters[axis];
        var position = PositionAtEnd(axis, direction);
        if (!(free.From < free.To) || Math.Abs(position[axis] - Stride.EdgeToward(direction)) <= 1e-9)
        {
            return LimitOf(axis, direction);
        }

        var width = PositionAtEnd(axis, 1)[axis] - PositionAtEnd(axis, -1)[axis];
        var beyond = ModelBounds.Moved(position, axis, direction * (free.Listed is null ? Near * width : free.PositionOfRank(1)));
        return BoundAt(beyond)
            ?? SteppedLimit(axis, direction, position, width)
            ?? await SmoothLimit(axis, position)
            ?? IntervalEnd.Data;
    }

    private IntervalEnd? BoundAt(double[] position) =>
        ModelBounds.BrokenAt(region, position).Select(constraint => new IntervalEnd(EndCause.Bound, constraint.Subject)).FirstOrDefault();

    /// <summary>A range that stops short of its parameter's prior is only the axis that was searched before sampling.</summary>
    private IntervalEnd LimitOf(int axis, int direction)
    {
        var free = region.Free.Parameters[axis];
        var isAxis = draft.Job.Priors.Any(one => one.Parameter == free.Name && (direction < 0 ? one.From < free.From : one.To > free.To));
        return Findings.AtLimit(draft, free, direction, isAxis ? EndCause.Axis : EndCause.Range);
    }

    /// <summary>The limit of a parameter without a gradient, if this one follows it outward from one end of its interval to that.</summary>
    private IntervalEnd? SteppedLimit(int axis, int direction, double[] position, double width)
    {
        int SideOf(int other) => position[other] == 0 ? -1 : 1;
        double Shift(int other) => PositionAtEnd(other, SideOf(other))[axis] - PositionAtEnd(other, -SideOf(other))[axis];
        return Enumerable.Range(0, position.Length)
            .Where(other => other != axis && alone.Problem.IsStepped[other] && position[other] is 0 or 1)
            .Where(other => direction * Shift(other) > Material * width)
            .Select(other => LimitOf(other, SideOf(other)))
            .FirstOrDefault();
    }

    /// <summary>The limit of another parameter, or a bound, if the loss at the end would fall well back without it.</summary>
    private async Task<IntervalEnd?> SmoothLimit(int axis, double[] position)
    {
        var fit = await alone.Objective.Evaluate(position, withSlopes: true);
        var rise = fit.Loss - alone.Estimate.Loss;
        if (!(rise > 0))
        {
            return null;
        }

        // A step as long as a whole range costs the whole rise, so that a limit far from mattering is not blamed.
        var held = alone.Objective with { Held = [.. alone.Objective.Held, .. alone.NoisePlaces, axis] };
        var (gain, step) = WithoutLimits(held, fit, 2 * rise);
        if (!(gain - WithoutLimits(held, alone.Estimate, 2 * rise).Gain > Material * rise))
        {
            return null;
        }

        double[] near = [.. position];
        Vectors.AddTo(near, Near, step);
        return BoundAt(near) ?? Enumerable.Range(0, near.Length)
            .Where(other => near[other] is < 0 or > 1)
            .OrderByDescending(other => Math.Abs(step[other] * fit.Parts[0].Gradient[other]))
            .Select(other => LimitOf(other, Math.Sign(step[other])))
            .FirstOrDefault();
    }

    /// <summary>The damped step that heeds no range or bound, and how much more it would lower the loss than the one that does.</summary>
    private static (double Gain, double[] Step) WithoutLimits(JointObjective objective, Fit fit, double damping)
    {
        var quadratic = objective.Around(fit);
        var step = quadratic.Solve(damping, BoundedStep.Given(objective, fit.Position, gradient: new double[fit.Position.Length]));
        var bounded = Vectors.Minus(BoundedStep.From(objective, fit.Position, quadratic, damping), fit.Position);
        return (quadratic.PredictedReduction(step) - quadratic.PredictedReduction(bounded), step);
    }
}
