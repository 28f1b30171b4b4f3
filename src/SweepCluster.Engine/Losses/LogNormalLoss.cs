using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Losses;

/// <summary>Normal errors in the natural logarithm. The model gives the median.</summary>
internal sealed class LogNormalLoss : Loss
{
    public override LossKind Kind => LossKind.LogNormal;

    public override string Key => "log-normal";

    public override string Description => "the log-normal likelihood";

    public override NoiseKind Noise => NoiseKind.Sd;

    public override string? Objection(double value, double given) =>
        value > 0 ? null : $"is {value}, and the log-normal loss needs values above 0. For counts, use the negative binomial loss";

    public override Node Term(Graph graph, TermNodes nodes) =>
        NormalLoss.HalfSquare(graph, graph.Subtract(graph.Log(nodes.Mean), graph.Log(nodes.Observed)), nodes.Noise);

    public override Node NoiseTerm(Graph graph, Node noise) => graph.Log(noise);

    public override LossValue Evaluate(in ObservedValue observed, double mean, double noise)
    {
        var inLogs = NormalLoss.OfResidual(Math.Log(mean / observed.Value), noise);
        return inLogs with { MeanSlope = inLogs.MeanSlope / mean, MeanCurvature = inLogs.MeanCurvature / mean / mean };
    }

    public override double Constant(in ObservedValue observed) => NormalLoss.LogRootTwoPi + Math.Log(observed.Value);

    public override double Residual(in ObservedValue observed, double mean) => mean * Math.Log(observed.Value / mean);
}
