using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Tests.Estimating;

public sealed class LossTermTests
{
    /// <summary>The references are the textbook mass functions, in mpmath at 700 digits. The slopes are by logarithms.</summary>
    [Theory]
    [InlineData(LossKind.NegativeBinomial, 120, 100, 3, 5.2487419579, -0.582524271845, -0.465114043895)]
    [InlineData(LossKind.NegativeBinomial, 0, 2.5, 0.01, 0.0552545293913, 0.00996015936255, 0.0452943700288)]
    [InlineData(LossKind.NegativeBinomial, 7, 0.001, 14.9, 55.6410210842, -6.99853029998, 1.09834214157)]
    [InlineData(LossKind.NegativeBinomial, 120, 100, 1e9, 5.19196552271, -19.999998, 1.39999964513e-07)]
    [InlineData(LossKind.NegativeBinomial, 120, 100, 1e14, 5.19196566271, -20, 1.4e-12)]
    [InlineData(LossKind.NegativeBinomial, 0, 100, 1e20, 100, 100, 5e-17)]
    [InlineData(LossKind.NegativeBinomial, 120, 100, 1e300, 5.19196566271, -20, 1.4e-298)]
    [InlineData(LossKind.NegativeBinomial, 1e13, 1.1e13, 10, 29.753593648, 0.90909090909, -0.46431415032)]
    [InlineData(LossKind.NegativeBinomial, 1e13, 1.000001e13, 1e14, 20.4788479672, 9090908.26446, 0.367768544954)]
    [InlineData(LossKind.NegativeBinomial, 1, 1e20, 1e20, 6.9314718056e+19, 5e+19, 1.9314718056e+19)]
    [InlineData(LossKind.Poisson, 3, 7.5, 0, 3.2470504076, 4.5, 0)]
    [InlineData(LossKind.Poisson, 5000, 5009, 0, 5.18564208868, 9, 0)]
    [InlineData(LossKind.Poisson, 5, 1e-200, 0, 2307.37258474, -5, 0)]
    [InlineData(LossKind.Poisson, 1e14, 1.0000002e14, 0, 19.0370339175, 20000000, 0)]
    [InlineData(LossKind.Binomial, 745, 0.05, 14900, 4.20009614638, 4.35324291235e-14, 0)]
    [InlineData(LossKind.Binomial, 0, 0.3, 10, 3.56674943939, 4.28571428571, 0)]
    [InlineData(LossKind.Binomial, 10, 0.3, 10, 12.0397280433, -10, 0)]
    [InlineData(LossKind.Binomial, 3, 2e-15, 1e15, 1.71231792755, -1, 0)]
    [InlineData(LossKind.Binomial, 5e13, 0.5000001, 1e14, 18.3438870015, 20000003.9895, 0)]
    public void A_count_likelihood_and_its_slopes_keep_their_digits_at_any_size(
        LossKind kind, double count, double mean, double noise, double value, double byLogMean, double byLogNoise)
    {
        var loss = Loss.Of(kind);
        var observed = new ObservedValue(0, 0, count, Given: noise);

        var term = new LossTerm(loss).At(observed, mean, noise);

        Assert.Equal(value, term.Value + loss.Constant(observed), 1e-9 * (1 + Math.Abs(value)));
        Assert.Equal(byLogMean, term.ByMean * mean, 1e-8 * (1 + Math.Abs(byLogMean)));
        Assert.Equal(byLogNoise, term.ByNoise * noise, 1e-8 * (1 + Math.Abs(byLogNoise)));
    }

    [Theory]
    [InlineData(LossKind.Poisson)]
    [InlineData(LossKind.NegativeBinomial)]
    [InlineData(LossKind.Binomial)]
    public void An_expanded_term_equals_the_term_up_to_the_largest_size_that_it_is_used_for(LossKind kind)
    {
        var (loss, graph, random) = (Loss.Of(kind), new Graph(), new Random(1));
        for (var trial = 0; trial < 300; trial++)
        {
            var noise = Math.Pow(CountLoss.MostExpanded, random.NextDouble());
            var count = Math.Floor(Math.Pow(kind == LossKind.Binomial ? noise : CountLoss.MostExpanded, 1.1 * random.NextDouble() - 0.1));
            var mean = Math.Max(count, 1) * (1 - Math.Pow(1e-5, random.NextDouble())) / (kind == LossKind.Binomial ? noise : 1);

            // A graph works out an operation on constants at once.
            var nodes = new TermNodes(graph.Constant(count), graph.Constant(mean), graph.Constant(noise), null);

            Assert.Equal(loss.Term(graph, nodes).Constant!.Value, loss.ExpandedTerm(graph, nodes).Constant!.Value, 2e-7);
        }
    }
}
