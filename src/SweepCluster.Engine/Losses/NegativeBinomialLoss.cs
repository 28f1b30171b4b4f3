using MathNet.Numerics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>Counts whose variance is mean + mean² / dispersion. The raw form is the whole negative log-likelihood.</summary>
internal sealed class NegativeBinomialLoss : Loss
{
    public override LossKind Kind => LossKind.NegativeBinomial;

    public override string Key => "negative-binomial";

    public override string Description => "the negative binomial likelihood";

    public override NoiseKind Noise => NoiseKind.Dispersion;

    public override bool LeavesOutNegatives => true;

    public override Node Term(Graph graph, TermNodes nodes)
    {
        Node LogGamma(Node x) => graph.Apply(Operation.LogGamma, x);

        var (count, mean, k, _) = nodes;
        var withoutMean = graph.Subtract(
            graph.Add(LogGamma(k), LogGamma(graph.Add(count, graph.One))),
            graph.Add(LogGamma(graph.Add(count, k)), graph.Multiply(k, graph.Log(k))));
        var growing = graph.Multiply(graph.Add(count, k), graph.Log(graph.Add(mean, k)));
        return AsValley(graph, graph.Subtract(graph.Add(withoutMean, growing), CountTimesLog(graph, count, mean)), nodes);
    }

    public override LossValue Evaluate(in ObservedValue observed, double mean, double noise)
    {
        var count = observed.Value;
        var k = noise;
        if (!(mean >= 0 && k > 0 && double.IsFinite(k)))
        {
            return new(double.NaN, 0, 0);
        }

        var logRatio = Math.Log((mean + k) / k);
        var ofGamma = SpecialFunctions.GammaLn(k) + SpecialFunctions.GammaLn(count + 1) - SpecialFunctions.GammaLn(count + k);
        var value = ofGamma + k * logRatio + CountTimesLog(count, (mean + k) / mean);
        var variance = Math.Max(mean + mean * mean / k, PoissonLoss.LeastMean);
        var byDispersion = SpecialFunctions.DiGamma(k) - SpecialFunctions.DiGamma(count + k) + logRatio + (count - mean) / (mean + k);

        // The expected curvature has no closed form. This one is exact for large dispersions and near for small ones.
        var share = mean / (mean + k);
        var curvature = share * share * (k + 2) / (2 * k * k * (k + 1));
        return new(value, (mean - count) / variance, 1 / variance, byDispersion, curvature);
    }
}
