using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Losses;

/// <summary>Normal errors with a standard deviation that is given or fitted.</summary>
internal sealed class NormalLoss : Loss
{
    public static double LogRootTwoPi { get; } = 0.5 * Math.Log(2 * Math.PI);

    public override LossKind Kind => LossKind.Normal;

    public override string Key => "normal";

    public override string Description => "the normal likelihood";

    public override NoiseKind Noise => NoiseKind.Sd;

    public static Node HalfSquare(Graph graph, Node residual, Node sd) =>
        graph.Multiply(graph.Divide(graph.Constant(0.5), graph.Multiply(sd, sd)), graph.Multiply(residual, residual));

    public override Node Term(Graph graph, TermNodes nodes) => HalfSquare(graph, graph.Subtract(nodes.Mean, nodes.Observed), nodes.Noise);

    public override Node NoiseTerm(Graph graph, Node noise) => graph.Log(noise);

    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise) =>
        (1 / (noise * noise), 2 / (noise * noise));

    public override double Constant(in ObservedValue observed) => LogRootTwoPi;
}
