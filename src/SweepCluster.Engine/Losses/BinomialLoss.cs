using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Losses;

/// <summary>A count out of a known number of trials. The model gives the share. The raw form is half the deviance.</summary>
internal sealed class BinomialLoss : CountLoss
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
        var rest = graph.Subtract(graph.One, share);
        var excess = graph.Subtract(count, graph.Multiply(trials, share));
        var ofFound = HalfDeviance(graph, count, graph.Multiply(trials, share), excess);
        var ofMissed = HalfDeviance(graph, graph.Subtract(trials, count), graph.Multiply(trials, rest), graph.Negate(excess));
        return Checked(graph, graph.Add(ofFound, ofMissed), graph.Multiply(share, rest));
    }

    public override Node ExpandedTerm(Graph graph, TermNodes nodes)
    {
        var (count, share, trials, _) = nodes;
        Node Side(Node found, Node chance) =>
            graph.Subtract(CountTimesLog(graph, found, graph.Divide(found, trials)), CountTimesLog(graph, found, chance));

        var rest = graph.Subtract(graph.One, share);
        return Checked(graph, graph.Add(Side(count, share), Side(graph.Subtract(trials, count), rest)), graph.Multiply(share, rest));
    }

    public override (Family Family, double First, double Second) Observation(double mean, double noise) =>
        (Family.Binomial, noise, mean);

    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise) =>
        (observed.Given / Math.Max(mean * (1 - mean), LeastVariance), 0);

    public override double Constant(in ObservedValue observed)
    {
        var count = observed.Value;
        var trials = observed.Given;
        var missed = trials - count;
        if (trials > MostExpanded)
        {
            return Stirling.Remainder(count) + Stirling.Remainder(missed) - Stirling.Remainder(trials);
        }

        double Side(double found) => found == 0 ? 0 : found * Math.Log(found / trials);
        return -(Stirling.LogGamma(trials + 1) - Stirling.LogGamma(count + 1) - Stirling.LogGamma(missed + 1)) - Side(count) - Side(missed);
    }

    public override double Residual(in ObservedValue observed, double mean) => observed.Value / observed.Given - mean;

    public override double UnitsPerMean(in ObservedValue observed) => observed.Given;
}
