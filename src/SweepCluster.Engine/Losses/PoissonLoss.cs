using MathNet.Numerics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Losses;

/// <summary>Counts whose variance is their mean. The raw form is half the deviance.</summary>
internal sealed class PoissonLoss : Loss
{
    /// <summary>Keeps the weight of a count with a mean of 0 finite.</summary>
    public const double LeastMean = 1e-100;

    public override LossKind Kind => LossKind.Poisson;

    public override string Key => "poisson";

    public override string Description => "the Poisson likelihood";

    public override bool LeavesOutNegatives => true;

    public override Node Term(Graph graph, TermNodes nodes)
    {
        var (count, mean, _, _) = nodes;
        var ofCount = graph.Subtract(CountTimesLog(graph, count, count), count);
        return AsValley(graph, graph.Subtract(graph.Add(ofCount, mean), CountTimesLog(graph, count, mean)), nodes);
    }

    public override LossValue Evaluate(in ObservedValue observed, double mean, double noise)
    {
        var count = observed.Value;
        var variance = Math.Max(mean, LeastMean);
        var value = mean < 0 ? double.NaN : mean - count + CountTimesLog(count, count / mean);
        return new(value, 1 - count / variance, 1 / variance);
    }

    public override double Constant(in ObservedValue observed)
    {
        var count = observed.Value;
        return count == 0 ? 0 : SpecialFunctions.GammaLn(count + 1) - count * Math.Log(count) + count;
    }
}
