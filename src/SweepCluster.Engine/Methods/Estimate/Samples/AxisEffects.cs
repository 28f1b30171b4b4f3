using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>What each free parameter does to the fit when it alone is moved over its range. It needs no slopes.</summary>
internal sealed class AxisEffects
{
    /// <summary>The ends of a range may break a bound, so there are positions between them too.</summary>
    private static readonly double[] Positions = [0, 0.25, 0.5, 0.75, 1];

    private readonly Prediction estimate;

    // By axis, the runs that did not fail.
    private readonly Prediction[][] moved;

    /// <param name="estimate">The prediction at the position, with slopes.</param>
    public AxisEffects(Objective objective, double[] position, Prediction estimate)
    {
        Query At(int axis, double to) => new([.. position.Select((one, i) => i == axis ? to : one)], WithSlopes: false);

        this.estimate = estimate;
        var runs = objective.Predict([.. position.SelectMany((_, axis) => Positions.Select(to => At(axis, to)))]);
        moved = [.. runs.Chunk(Positions.Length).Select(ofAxis => Array.FindAll(ofAxis, run => run.IsSimulated))];
    }

    public bool MovesMeans(int axis) =>
        Vectors.Length(estimate.Slopes[axis]) > 0 || Array.Exists(moved[axis], run => Differ(run.Means, estimate.Means));

    /// <param name="places">Of some observations.</param>
    public bool MovesNoises(int axis, int[] places) =>
        Array.Exists(moved[axis], run => Differ(Vectors.Pick(run.Noises, places), Vectors.Pick(estimate.Noises, places)));

    /// <summary>New counts that are still rising look like a running total, but other parameters would make them fall.</summary>
    public bool CanFall(int[] places) => moved.SelectMany(runs => runs).Any(run => !Residuals.NeverFall(Vectors.Pick(run.Means, places)));

    /// <summary>By more than rounding.</summary>
    private static bool Differ(double[] a, double[] b) => !(Vectors.Length(Vectors.Minus(a, b)) <= 1e-12 * Vectors.Length(b));
}
