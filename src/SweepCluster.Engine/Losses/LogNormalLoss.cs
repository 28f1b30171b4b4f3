using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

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

    public override (Family Family, double First, double Second) Observation(double mean, double noise) =>
        (Family.LogNormal, Math.Log(mean), noise);

    /// <summary>A mean as small as 1e-200 still has a finite loss, so its weight must not overflow.</summary>
    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise) =>
        (1 / Math.Max(noise * noise * mean * mean, 1e-300), 2 / (noise * noise));

    public override double Constant(in ObservedValue observed) => NormalLoss.LogRootTwoPi + Math.Log(observed.Value);

    public override double Residual(in ObservedValue observed, double mean) => mean * Math.Log(observed.Value / mean);
}
