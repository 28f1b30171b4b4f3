using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>Counts whose variance is mean + mean² / dispersion. The raw form is the whole negative log-likelihood.</summary>
internal sealed class NegativeBinomialLoss : CountLoss
{
    public override LossKind Kind => LossKind.NegativeBinomial;

    public override string Key => "negative-binomial";

    public override string Description => "the negative binomial likelihood";

    public override NoiseKind Noise => NoiseKind.Dispersion;

    public override bool LeavesOutNegatives => true;

    /// <summary>The likelihood is k / n times the binomial one of the count in n = count + k trials, at mean / (mean + k).</summary>
    public override Node Term(Graph graph, TermNodes nodes)
    {
        Node Error(Node x) => graph.Apply(Operation.StirlingError, x);

        var (count, mean, k, _) = nodes;
        var n = graph.Add(count, k);
        var scale = graph.Divide(n, graph.Add(mean, k));
        var excess = graph.Multiply(graph.Subtract(count, mean), graph.Divide(k, graph.Add(mean, k)));
        var ofCount = HalfDeviance(graph, count, graph.Multiply(mean, scale), excess);
        var ofDispersion = HalfDeviance(graph, k, graph.Multiply(k, scale), graph.Negate(excess));

        // This is left where the mean is the count.
        var variance = graph.Multiply(count, graph.Add(graph.One, graph.Divide(count, k)));
        var normal = graph.Add(graph.Multiply(0.5, graph.Log(graph.Multiply(2 * Math.PI, variance))), Error(count));
        var least = graph.Add(graph.If(count, normal, graph.Zero), graph.Subtract(Error(k), Error(n)));
        return AsUnimodal(graph, graph.Add(least, graph.Add(ofCount, ofDispersion)), nodes);
    }

    public override Node ExpandedTerm(Graph graph, TermNodes nodes)
    {
        Node LogGamma(Node x) => graph.Apply(Operation.LogGamma, x);

        var (count, mean, k, _) = nodes;
        var withoutMean = graph.Subtract(
            graph.Add(LogGamma(k), LogGamma(graph.Add(count, graph.One))),
            graph.Add(LogGamma(graph.Add(count, k)), graph.Multiply(k, graph.Log(k))));
        var growing = graph.Multiply(graph.Add(count, k), graph.Log(graph.Add(mean, k)));
        return AsUnimodal(graph, graph.Subtract(graph.Add(withoutMean, growing), CountTimesLog(graph, count, mean)), nodes);
    }

    public override (Family Family, double First, double Second) Observation(double mean, double noise) =>
        (Family.NegativeBinomial, mean, noise);

    /// <summary>That of the dispersion has no closed form. This one is exact for large dispersions, and near for small ones.</summary>
    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise)
    {
        var k = noise;
        var share = mean / (mean + k);
        return (1 / Math.Max(mean + mean * mean / k, LeastVariance), share * share * (k + 2) / (2 * k * k * (k + 1)));
    }
}
