using MathNet.Numerics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Losses;

/// <summary>A count out of a known number of trials. The model gives the share. The raw form is half the deviance.</summary>
internal sealed class BinomialLoss : Loss
{
    public override LossKind Kind => LossKind.Binomial;

    public override string Key => "binomial";

    public override string Description => "the binomial likelihood";

    public override NoiseKind Noise => NoiseKind.Trials;

    public override string? Objection(double value, double given) =>
        value >= 0 && value <= given ? null : $"is {value}, but must be from 0 to its {given} trials";

    public override Node Term(Graph graph, TermNodes nodes)
    {
        var (count, share, trials, _) = nodes;
        Node Side(Node found, Node chance) =>
            graph.Subtract(CountTimesLog(graph, found, graph.Divide(found, trials)), CountTimesLog(graph, found, chance));

        var rest = graph.Subtract(graph.One, share);
        return ForCounts(graph, graph.Add(Side(count, share), Side(graph.Subtract(trials, count), rest)), graph.Multiply(share, rest));
    }

    public override LossValue Evaluate(in ObservedValue observed, double mean, double noise)
    {
        var count = observed.Value;
        var trials = observed.Given;
        var missed = trials - count;
        var value = CountTimesLog(count, count / trials / mean) + CountTimesLog(missed, missed / trials / (1 - mean));
        var variance = Math.Max(mean * (1 - mean), PoissonLoss.LeastMean);
        return new(mean is >= 0 and <= 1 ? value : double.NaN, (trials * mean - count) / variance, trials / variance);
    }

    public override double Constant(in ObservedValue observed)
    {
        var count = observed.Value;
        var trials = observed.Given;
        var missed = trials - count;
        var ways = SpecialFunctions.GammaLn(trials + 1) - SpecialFunctions.GammaLn(count + 1) - SpecialFunctions.GammaLn(missed + 1);
        return -ways - CountTimesLog(count, count / trials) - CountTimesLog(missed, missed / trials);
    }

    public override double Residual(in ObservedValue observed, double mean) => observed.Value / observed.Given - mean;

    public override double UnitsPerMean(in ObservedValue observed) => observed.Given;
}
