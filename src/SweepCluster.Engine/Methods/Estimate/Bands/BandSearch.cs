using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Finds the points whose curves make a region's bands. Among all that pass a test, it looks for those that take some values of the
/// curves and projections highest and lowest. Slopes only guide it: each point that it keeps has been simulated and tested.
/// </summary>
/// <param name="alone">Of the one region.</param>
internal sealed class BandSearch(RegionDraft draft, Calibration alone)
{
    private const int MostSeeds = 256;
    private const int MostRowsOfCurve = 100;
    private const int MostValuesPerParameter = 8;

    /// <summary>Two values are highest at nearly the same point if they are this well correlated, and one is pushed for both.</summary>
    private const double Alike = 0.97;

    private readonly double[] estimate = alone.Estimate.Position;

    public Draws Run(RegionIntervals intervals)
    {
        var region = draft.Region;
        double[][] seeds = [estimate, .. intervals.Ends, .. Draws.Thin(intervals.Allowed, MostSeeds)];
        var values = ValuesToPush();
        var push = new Push(alone, draft.Job.Fit.Level);
        double[][] PushAll(IEnumerable<(CurveValue Value, double[] Start)> pushes)
        {
            var paths = alone.Objective.Batcher.Run(() => Batcher.All(pushes.Select(one => push.From(one.Start, one.Value))));
            return [.. paths.SelectMany(path => path)];
        }

        // A seed that still goes furthest lies along a ridge or in another basin, so the value is pushed on from there.
        double[][] points = [.. seeds, .. PushAll(values.Select(value => (value, estimate)))];
        var furthest = values.GroupBy(value => value.Curves).SelectMany(ofCurves => ofCurves.Key.Furthest([.. ofCurves], points));
        var again = furthest.Where(one => one.Point > 0 && one.Point < seeds.Length).Select(one => (one.Value, seeds[one.Point])).ToList();
        return Draws.Allowed(region.Free.Kernels, [.. points.Concat(PushAll(again)).Select(region.Free.ValuesAt)]);
    }

    /// <summary>Enough values that every other is like one of them, each to be pushed up and down.</summary>
    private CurveValue[] ValuesToPush()
    {
        var curvature = alone.Objective.Around(alone.Estimate)[0].Curvature;
        var damping = 2 * alone.Problem.OneSigmaRise(alone.Estimate.Loss);
        var precision = new Cholesky(curvature.Plus(Matrix.Of(estimate.Length, (a, b) => a == b ? damping : 0)));

        // With C the inverse of that, the correlation of two values with slopes g and h is gCh / sqrt(gCg hCh).
        var candidates = new List<(CurveValue Value, double[] Slopes, double[] Direction)>();
        foreach (var curves in CurveSlopes.AllOf(draft, alone.Problem.IsStepped))
        {
            var values = curves.Values(MostRowsOfCurve);
            foreach (var (value, (height, slopes)) in values.Zip(curves.At(estimate, values)))
            {
                var direction = precision.Solve(slopes);
                var deviation = Math.Sqrt(Vectors.Dot(slopes, direction));

                // The slopes of a value that hardly varies are rounding.
                if (deviation * Math.Sqrt(damping) > 1e-7 * Math.Abs(height))
                {
                    candidates.Add((value, [.. slopes.Select(one => one / deviation)], [.. direction.Select(one => one / deviation)]));
                }
            }
        }

        // The work stays in proportion to that of the profiles, so with many parameters the values may be less alike.
        for (var alike = Alike; ; alike *= Alike)
        {
            var chosen = candidates[..0];
            foreach (var candidate in candidates)
            {
                if (!chosen.Exists(other => Math.Abs(Vectors.Dot(other.Slopes, candidate.Direction)) > alike))
                {
                    chosen.Add(candidate);
                }
            }

            if (chosen.Count <= MostValuesPerParameter * estimate.Length)
            {
                return [.. chosen.SelectMany(one => new[] { one.Value, one.Value with { Sign = -1 } })];
            }
        }
    }
}
