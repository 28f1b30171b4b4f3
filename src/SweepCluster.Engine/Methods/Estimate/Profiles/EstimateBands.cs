using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Bands from the estimate's covariance under the errors that the residuals show. Where a parameter is too loosely known for a straight
/// line to follow it, the ends of its profile stand in. A band also holds the curves at the ends of every interval.
/// </summary>
internal sealed class EstimateBands : IBandSource
{
    /// <summary>The share of a band's half-width over which slopes are measured.</summary>
    private const double Nudge = 0.01;

    /// <summary>A direction is followed in a straight line while half the band is at most this share of every range.</summary>
    private const double LongestLine = 0.25;

    private readonly RegionPlan region;

    // The estimate, and then the two sides of each direction.
    private readonly List<double[]> points = [];

    // For each direction, what a change in a value is multiplied by. It is 0 for one that is only to be held.
    private readonly List<double> factors = [];

    /// <param name="alone">Of one region.</param>
    /// <param name="quantile">How many standard deviations make half a band.</param>
    public EstimateBands(Calibration alone, RegionIntervals intervals, double quantile)
    {
        region = alone.Problem.Members[0];
        var estimate = alone.Estimate.Position;
        points.Add(region.Free.ValuesAt(estimate));
        var ends = intervals.Ends.ToList();
        bool IsLoose(int axis) =>
            ends.Exists(end => end.Target.Axes is [var only] && only == axis && end.High[axis] - end.Low[axis] > 2 * LongestLine);

        // The loosest parameters and those at an end of their range come first, so that the later directions leave them alone.
        int[] axes =
        [
            .. Enumerable.Range(0, estimate.Length).Where(axis => !alone.Problem.IsStepped[axis])
                .OrderBy(axis => !IsLoose(axis)).ThenBy(axis => Math.Min(estimate[axis], 1 - estimate[axis])),
        ];
        var root = new Cholesky(CovarianceOf(alone, axes));
        var straight = new HashSet<int>();
        foreach (var (i, axis) in axes.Index().Where(axis => !IsLoose(axis.Item)))
        {
            var direction = new double[estimate.Length];
            for (var j = i; j < axes.Length; j++)
            {
                direction[axes[j]] = quantile * root[j, i];
            }

            if (direction[axis] > 0 && direction.Max(Math.Abs) <= LongestLine)
            {
                straight.Add(axis);
                var roomBelow = Math.Min(1, estimate[axis] / direction[axis]);
                var roomAbove = Math.Min(1, (1 - estimate[axis]) / direction[axis]);
                Add(Nudged(estimate, direction, -roomBelow), Nudged(estimate, direction, roomAbove), 1 / Nudge);
            }
        }

        foreach (var (target, low, high) in ends)
        {
            var standsIn = !target.IsDerived
                && !straight.Contains(target.Axes[0])
                && (IsLoose(target.Axes[0]) || MovesMeans(alone, target.Axes[0]));
            Add(low, high, standsIn ? 1 : 0);
        }
    }

    public KernelCache Kernels => region.Free.Kernels;

    public IReadOnlyList<double[]> Points => points;

    public Band Combine(double[] values)
    {
        var centre = values[0];
        var (least, most) = (centre, centre);
        var (down, up, standInDown, standInUp) = (0.0, 0.0, 0.0, 0.0);
        for (var i = 0; i < factors.Count; i++)
        {
            var first = double.IsFinite(values[1 + 2 * i]) ? values[1 + 2 * i] : centre;
            var second = double.IsFinite(values[2 + 2 * i]) ? values[2 + 2 * i] : centre;
            var below = factors[i] * Math.Max(0, centre - Math.Min(first, second));
            var above = factors[i] * Math.Max(0, Math.Max(first, second) - centre);
            least = Math.Min(least, Math.Min(first, second));
            most = Math.Max(most, Math.Max(first, second));
            if (factors[i] == 1)
            {
                // Loose parameters often lie on one ridge, so only the one that matters most is counted.
                standInDown = Math.Max(standInDown, below);
                standInUp = Math.Max(standInUp, above);
            }
            else
            {
                down += below * below;
                up += above * above;
            }
        }

        down = Math.Sqrt(down);
        up = Math.Sqrt(up);
        if (least >= 0 && centre > 0)
        {
            // Epidemics grow and fade by factors, so a straight line in the logarithm is nearer the truth, and stays above 0.
            down = -centre * double.ExpM1(-down / centre);
            up = Math.Min(2 * up, centre * double.ExpM1(up / centre));
        }

        var low = centre - double.Hypot(down, standInDown);
        return new(Math.Min(least, least >= 0 ? Math.Max(low, 0) : low), Math.Max(most, centre + double.Hypot(up, standInUp)));
    }

    private static bool MovesMeans(Calibration alone, int axis) =>
        alone.Problem.IsStepped[axis] || Vectors.Length(alone.Estimate.Parts[0].Slopes[axis]) > 0;

    /// <summary>The inverse curvature on both sides of the gradient's covariance.</summary>
    private static Matrix CovarianceOf(Calibration alone, int[] axes)
    {
        var ofGradient = alone.GradientCovariance(0);
        var middle = (alone.Objective.Others is { } others ? ofGradient.Plus(others.Sums.Covariance) : ofGradient).Part(axes);
        var curvature = new Cholesky(alone.Objective.Around(alone.Estimate)[0].Curvature.Part(axes));
        var inverse = Array.ConvertAll(axes, axis => curvature.Solve(Array.ConvertAll(axes, other => other == axis ? 1.0 : 0)));
        var products = Array.ConvertAll(inverse, column => middle.Times(column));
        return Matrix.Of(axes.Length, (a, b) => Vectors.Dot(inverse[a], products[b]));
    }

    private static double[] Nudged(double[] estimate, double[] direction, double share)
    {
        double[] nudged = [.. estimate];
        Vectors.AddTo(nudged, Nudge * share, direction);
        return nudged;
    }

    private void Add(double[] oneSide, double[] otherSide, double factor)
    {
        points.Add(region.Free.ValuesAt(oneSide));
        points.Add(region.Free.ValuesAt(otherSide));
        factors.Add(factor);
    }
}
