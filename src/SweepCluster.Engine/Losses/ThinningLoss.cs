using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Losses;

/// <summary>
/// The binomial loss with a <see cref="SeriesOptions.Chance"/>: the model gives the trials, and each is counted with that chance. The raw
/// form is the whole negative log-likelihood.
/// </summary>
/// <remarks>The mean is the trials times the chance, and not the trials, since its estimate is then unrelated to the chance's.</remarks>
internal sealed class ThinningLoss : CountLoss
{
    /// <summary>Trials that differ from the count by less than this share of it have been rounded on their way here.</summary>
    private const double Rounding = 1e-10;

    /// <summary>From here on, five terms of Stirling's series are right to 12 decimals.</summary>
    private const int Shift = 8;

    private static readonly double[] StirlingCoefficients = [1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12];

    public static ThinningLoss Instance { get; } = new();

    public override LossKind Kind => LossKind.Binomial;

    public override string Key => "binomial";

    public override string Description => "the binomial likelihood";

    public override NoiseKind Noise => NoiseKind.Chance;

    public override bool LeavesOutNegatives => true;

    public override string? Objection(double value, double given) =>
        double.IsInteger(value) ? null : $"is {value}, and a binomial share of an output must be a whole number";

    public override Node Mean(Graph graph, Node predicted, Node noise) => graph.Multiply(predicted, noise);

    public override Node Term(Graph graph, TermNodes nodes)
    {
        var (count, mean, chance, _) = nodes;
        var trials = graph.If(chance, graph.Divide(mean, chance), graph.Zero);
        var gap = graph.Subtract(trials, count);
        var missed = graph.If(graph.LessOrEqual(graph.Abs(gap), graph.Multiply(Rounding, count)), graph.Zero, gap);
        var rest = graph.Subtract(graph.One, chance);
        var logChances = graph.Add(CountTimesLog(graph, count, chance), CountTimesLog(graph, missed, rest));
        var logFactorial = graph.Apply(Operation.LogGamma, graph.Add(count, graph.One));
        var term = graph.Subtract(logFactorial, graph.Add(LogFactorialRatio(graph, missed, count), logChances));
        var possible = graph.If(graph.Less(missed, graph.Zero), graph.Constant(double.PositiveInfinity), term);
        return Checked(graph, possible, graph.Smaller(graph.Multiply(chance, rest), mean));
    }

    public override (Family Family, double First, double Second) Observation(double mean, double noise) =>
        (Family.Binomial, noise == 0 ? 0 : mean / noise, noise);

    /// <summary>That of the chance is the one of a normal count with the same mean and variance.</summary>
    public override (double ByMean, double ByNoise) Information(in ObservedValue observed, double mean, double noise) =>
        (1 / Math.Max(mean * (1 - noise), LeastVariance), 0.5 / Math.Max((1 - noise) * (1 - noise), LeastVariance));

    /// <summary>log((x + count)! / x!), by Stirling's series at x + <see cref="Shift"/>. It needs no call of a library.</summary>
    private static Node LogFactorialRatio(Graph graph, Node x, Node count)
    {
        Node Rising(Node from) => Enumerable.Range(1, Shift).Select(i => graph.Add(from, graph.Constant(i))).Aggregate(graph.Multiply);
        Node Error(Node of)
        {
            var inverse = graph.Divide(graph.One, of);
            var square = graph.Multiply(inverse, inverse);
            var series = StirlingCoefficients.Select(graph.Constant).Aggregate((sum, next) => graph.Add(graph.Multiply(sum, square), next));
            return graph.Multiply(inverse, series);
        }

        var low = graph.Add(x, graph.Constant(Shift));
        var high = graph.Add(low, count);
        var main = graph.Add(
            graph.Multiply(count, graph.Subtract(graph.Log(high), graph.One)),
            graph.Multiply(graph.Add(low, graph.Constant(0.5)), graph.Log(graph.Divide(high, low))));
        var shifted = graph.Add(main, graph.Subtract(Error(high), Error(low)));
        return graph.Subtract(shifted, graph.Log(graph.Divide(Rising(graph.Add(x, count)), Rising(x))));
    }
}
