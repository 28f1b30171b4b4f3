using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sampling;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Draws the counts that a series will report, with its learnt errors. Each path has its own scale of the errors, given its draw's
/// residuals, and its errors go on from those residuals.
/// </summary>
/// <param name="expected">With all its past observations.</param>
internal sealed class LearntCounts(ExpectedSeries expected, Func<int, LearntShape> shapeOfDraw)
{
    private readonly double[][] counts = [.. expected.Future.Select(_ => new double[expected.Paths])];
    private RandomStream random = expected.Stream.Branch(0);

    /// <summary>By step and then by path.</summary>
    public double[][] Draw()
    {
        double[] halfFreedoms = [.. Enumerable.Range(0, expected.Paths).Select(path => shapeOfDraw(expected.DrawOf(path)).Used / 2.0)];
        var chiSquares = new ArraySampler((long)random.Next())
            .Draw(Family.Gamma, place: 0, step: 0, halfFreedoms, Array.ConvertAll(halfFreedoms, _ => 2.0));
        for (var first = 0; first < expected.Paths; first += expected.PathsOfEachDraw)
        {
            var draw = expected.DrawOf(first);
            var shape = shapeOfDraw(draw);
            double[] curve = [.. expected.Past.Select(count => count.Means[draw])];
            var squares = shape.SumOfSquares(curve) * Math.Pow(shape.Size.Factors?.Widening ?? 1, 2);
            var lastState = shape.LastState(curve);
            Step[] steps = [.. expected.Future.Select((_, step) => StepOf(shape.Size, draw, step))];
            for (var path = first; path < first + expected.PathsOfEachDraw; path++)
            {
                DrawPath(path, shape, Math.Sqrt(squares / chiSquares[path]), lastState, steps);
            }
        }

        return counts;
    }

    private Step StepOf(ErrorSize size, int draw, int step)
    {
        var count = expected.Future[step];
        var previous = step == 0 ? expected.Past[^1] : expected.Future[step - 1];
        var length = expected.StepsAhead[step] - (step == 0 ? 0 : expected.StepsAhead[step - 1]);

        // Where reports are missing or late, a running total's first change is that of several steps.
        var parts = size.AreChanges ? Math.Max(1, length) : 1;
        var reported = Enumerable.Range(0, parts).Average(before => size.Factors?.At(count.Observed.Row - before) ?? 1);
        var mean = reported * (size.AreChanges ? (count.Means[draw] - previous.Means[draw]) / parts : count.Means[draw]);
        var error = reported == 0 ? default : size.ErrorAt(count.Observed, mean, count.Noises[draw]);
        return new(length, size.AreChanges ? error.Summed(parts) : error, size.CorrelatedShare(mean));
    }

    /// <param name="factor">On the shape's scale.</param>
    private void DrawPath(int path, LearntShape shape, double factor, double lastState, Step[] steps)
    {
        var (size, loss) = (shape.Size, expected.Loss);
        var state = shape.Process.Draw(lastState / factor, ref random);
        var last = expected.Past[^1].Observed;
        var before = last.Value / loss.UnitsPerMean(last);
        for (var step = 0; step < steps.Length; step++)
        {
            var (length, error, correlatedShare) = steps[step];
            var like = expected.Future[step].Observed;
            var score = shape.Process.Next(ref state, length, correlatedShare, ref random);
            var value = error.Times(factor * shape.Scale).ValueAt(score);
            value = size.IsNeverNegativeAround(error.Mean) ? Math.Max(0, value) : value;
            value += size.AreChanges ? before : 0;

            var units = loss.UnitsPerMean(like);
            var count = units * (loss.Noise == NoiseKind.Trials ? Math.Min(value, 1) : value);
            counts[step][path] = size.AreWhole ? Math.Floor(count + 0.5) : count;
            before = counts[step][path] / units;
        }
    }

    /// <param name="Length">The series' own steps since the report before.</param>
    private sealed record Step(int Length, SkewedError Error, double CorrelatedShare);
}
