using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// How likely a fit makes one series, under each of <see cref="QuasiLikelihood.Cases"/> equally likely cases of what its errors are like.
/// A loss here is minus the log of a likelihood, up to a constant for each case.
/// </summary>
internal interface ISeriesLikelihood
{
    /// <param name="losses">One for each case.</param>
    void AddLosses(Prediction prediction, double[] losses);

    /// <summary>One case's loss as if the size of its errors were known, with its Gauss-Newton derivatives.</summary>
    /// <param name="prediction">With slopes.</param>
    (double Loss, Block Derivatives) Around(Prediction prediction, int errorCase);

    /// <summary>The counts that it will report, by step and then by path.</summary>
    /// <param name="caseOfDraw">The case that each draw was made in.</param>
    double[][] NewCounts(ExpectedSeries expected, Func<int, int> caseOfDraw);
}
