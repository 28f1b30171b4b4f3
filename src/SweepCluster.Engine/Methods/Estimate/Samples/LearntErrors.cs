using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>A series whose errors are learnt from its residuals. Each case is one shape, and the likelier shapes have more cases.</summary>
internal sealed class LearntErrors : ISeriesLikelihood
{
    /// <summary>The step in position over which the slopes of the innovations are taken.</summary>
    private const double DifferenceStep = 1e-8;

    private readonly int[] places;
    private readonly LearntShape[] cases;

    // Cases that have the same size have the same deviance residuals, and those that have the same shape the same loss.
    private readonly (ErrorSize Size, (LearntShape Shape, int[] Cases)[] Shapes)[] bySize;

    /// <param name="random">It shuffles the cases after the first, so that the shapes of different series meet by chance.</param>
    public LearntErrors(ErrorModel model, Loss loss, PlacedValue[] observations, Prediction estimate, RandomStream random)
    {
        places = model.Places;
        var observed = Array.ConvertAll(observations, one => one.Observed);
        var (means, noises) = (Vectors.Pick(estimate.Means, places), Vectors.Pick(estimate.Noises, places));
        var chosen = WeightedPoints.Systematic(model.Weights, QuasiLikelihood.Cases).Select(shape => model.Likely[shape]).ToList();
        var shapes = new Dictionary<ErrorModel.Weighed, LearntShape>();
        foreach (var alike in chosen.Distinct().GroupBy(shape => (shape.Family, shape.Candidate.Function)))
        {
            var size = new ErrorSize(alike.First(), loss, observed, noises);
            foreach (var shape in alike)
            {
                shapes[shape] = new(shape, size, means);
            }
        }

        cases = [shapes[chosen[0]], .. chosen.Skip(1).Select(shape => shapes[shape]).OrderBy(_ => random.Next())];
        var byShape = cases.Index().GroupBy(one => one.Item, one => one.Index, (shape, its) => (Shape: shape, Cases: its.ToArray()));
        bySize = [.. byShape.GroupBy(one => one.Shape.Size, (size, its) => (size, its.ToArray()))];
    }

    public void AddLosses(Prediction prediction, double[] losses)
    {
        var curve = Vectors.Pick(prediction.Means, places);
        foreach (var (size, shapes) in bySize)
        {
            var residuals = size.DevianceResiduals(curve);
            foreach (var (shape, itsCases) in shapes)
            {
                var loss = shape.Loss(residuals);
                Array.ForEach(itsCases, errorCase => losses[errorCase] += loss);
            }
        }
    }

    public (double Loss, Block Derivatives) Around(Prediction prediction, int errorCase)
    {
        var shape = cases[errorCase];
        var curve = Vectors.Pick(prediction.Means, places);
        var innovations = shape.Innovations(shape.Size.DevianceResiduals(curve));
        double[] SlopesBy(double[] ofMeans)
        {
            double[] moved = [.. curve];
            Vectors.AddTo(moved, DifferenceStep, Vectors.Pick(ofMeans, places));
            var change = Vectors.Minus(shape.Innovations(shape.Size.DevianceResiduals(moved)), innovations);
            return Array.ConvertAll(change, one => one / DifferenceStep);
        }

        return (0.5 * Vectors.Dot(innovations, innovations), Block.OfSquares(innovations, Array.ConvertAll(prediction.Slopes, SlopesBy)));
    }

    public double[][] NewCounts(ExpectedSeries expected, Func<int, int> caseOfDraw) =>
        new LearntCounts(expected, draw => cases[caseOfDraw(draw)]).Draw();
}
