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
        var tangents = ValuesToPush();
        var level = draft.Job.Fit.Level;
        var push = new Push(alone, level, intervals.WorstLossAtEnds(level) - alone.Estimate.Loss);
        IEnumerable<double[]> PushAll(IEnumerable<Tangent> starts) =>
            alone.Objective.Batcher.Run(() => Batcher.All(starts.Select(push.From))).SelectMany(path => path);

        // A seed that still goes furthest lies along a ridge or in another basin, so the value is pushed on from there.
        double[][] points = [.. seeds, .. PushAll(tangents)];
        List<Tangent> again = [];
        foreach (var ofCurves in tangents.GroupBy(tangent => tangent.Value.Curves, tangent => tangent.Value))
        {
            var furthest = ofCurves.Key.Furthest([.. ofCurves], points);
            again.AddRange(ofCurves.SelectMany(
                (value, i) => furthest[i] > 0 && furthest[i] < seeds.Length ? value.Curves.At(seeds[furthest[i]], value) : []));
        }

        return Draws.Allowed(region.Free.Kernels, [.. points.Concat(PushAll(again)).Select(region.Free.ValuesAt)]);
    }

    /// <summary>Enough values that every other is like one of them, each to be pushed up and down from the estimate.</summary>
    private Tangent[] ValuesToPush()
    {
        var curvature = alone.Objective.Around(alone.Estimate)[0].Curvature;
        var damping = 2 * alone.Problem.OneSigmaRise(alone.Estimate.Loss);
        var precision = new Cholesky(curvature.Plus(Matrix.Of(estimate.Length, (a, b) => a == b ? damping : 0)));

        // With C the inverse of that, the correlation of two values with slopes g and h is gCh / sqrt(gCg hCh).
        var candidates = new List<Candidate>();
        foreach (var curves in CurveSlopes.AllOf(draft, alone.Problem.IsStepped))
        {
            foreach (var tangent in curves.At(estimate, curves.Values(MostRowsOfCurve)))
            {
                var direction = precision.Solve(tangent.Slopes);
                var deviation = Math.Sqrt(Vectors.Dot(tangent.Slopes, direction));

                // The slopes of a value that hardly varies are rounding.
                if (deviation * Math.Sqrt(damping) > 1e-7 * Math.Abs(tangent.Height))
                {
                    candidates.Add(new(tangent, direction, deviation));
                }
            }
        }

        // The work stays in proportion to that of the profiles, so with many parameters the values may be less alike.
        for (var alike = Alike; ; alike *= Alike)
        {
            var chosen = candidates[..0];
            foreach (var candidate in candidates)
            {
                if (!chosen.Exists(other => Math.Abs(candidate.CorrelationWith(other)) > alike))
                {
                    chosen.Add(candidate);
                }
            }

            if (chosen.Count <= MostValuesPerParameter * estimate.Length)
            {
                return [.. chosen.SelectMany(one => new[] { one.Tangent, one.Tangent.Negated() })];
            }
        }
    }

    private sealed record Candidate(Tangent Tangent, double[] Direction, double Deviation)
    {
        public double CorrelationWith(Candidate other) => Vectors.Dot(other.Tangent.Slopes, Direction) / Deviation / other.Deviation;
    }
}
