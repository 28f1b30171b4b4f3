using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>A series with too few observations to learn its errors from. Its likelihood is taken at its word in every case.</summary>
internal sealed class DeclaredErrors(Loss loss, PlacedValue[] observations) : ISeriesLikelihood
{
    private readonly int[] places = Array.ConvertAll(observations, one => one.Place);

    public void AddLosses(Prediction prediction, double[] losses)
    {
        var sum = LossOf(prediction);
        for (var i = 0; i < losses.Length; i++)
        {
            losses[i] += sum;
        }
    }

    public (double Loss, Block Derivatives) Around(Prediction prediction, int errorCase)
    {
        var roots = Array.ConvertAll(places, place => Math.Sqrt(prediction.Weights[place]));
        var excesses = Array.ConvertAll(observations, one => -loss.Residual(one.Observed, prediction.Means[one.Place]));
        var slopes = Array.ConvertAll(prediction.Slopes, ofAxis => Vectors.Times(Vectors.Pick(ofAxis, places), roots));
        return (LossOf(prediction), Block.OfSquares(Vectors.Times(excesses, roots), slopes));
    }

    public double[][] NewCounts(ExpectedSeries expected, Func<int, int> caseOfDraw) => expected.DrawByLoss();

    private double LossOf(Prediction prediction) => Vectors.Pick(prediction.Terms, places).Sum();
}
