using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Losses;

/// <summary>Counts whose variance is their mean. The raw form is half the deviance.</summary>
internal sealed class PoissonLoss : CountLoss
{
    public override LossKind Kind => LossKind.Poisson;

    public override string Key => "poisson";

    public override string Description => "the Poisson likelihood";

    public override bool LeavesOutNegatives => true;

    public override Node Term(Graph graph, TermNodes nodes) =>
        AsUnimodal(graph, HalfDeviance(graph, nodes.Observed, nodes.Mean, graph.Subtract(nodes.Observed, nodes.Mean)), nodes);

    public override Node ExpandedTerm(Graph graph, TermNodes nodes)
    {
        var (count, mean, _, _) = nodes;
        var ofCount = graph.Subtract(CountTimesLog(graph, count, count), count);
        return AsUnimodal(graph, graph.Subtract(graph.Add(ofCount, mean), CountTimesLog(graph, count, mean)), nodes);
    }

    public override (Family Family, double First, double Second) Observation(double mean, double noise) =>
        (Family.Poisson, mean, 0);

    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise) =>
        (1 / Math.Max(mean, LeastVariance), 0);

    public override double Constant(in ObservedValue observed)
    {
        var count = observed.Value;
        return count is 0 or > MostExpanded ? Stirling.Remainder(count) : Stirling.LogGamma(count + 1) - count * Math.Log(count) + count;
    }
}
