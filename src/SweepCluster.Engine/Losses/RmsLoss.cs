using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Losses;

/// <summary>Least squares. A total over n days counts as n days that each miss by an nth of its residual.</summary>
internal sealed class RmsLoss : Loss
{
    public override LossKind Kind => LossKind.Rms;

    public override string Key => "rms";

    public override string Description => "the RMS loss";

    public override bool IsLikelihood => false;

    public override Node Term(Graph graph, TermNodes nodes)
    {
        var residual = graph.Subtract(nodes.Mean, nodes.Observed);
        var square = graph.Multiply(residual, residual);
        return nodes.Weight is null ? square : graph.Multiply(nodes.Weight, square);
    }

    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise) =>
        (2 * observed.Weight, 0);

    public override LossScale ScaleFor(IReadOnlyList<ObservedValue> observations) =>
        new LeastSquaresScale(observations.Count, observations.Sum(observed => Math.Round(1 / observed.Weight)));
}
