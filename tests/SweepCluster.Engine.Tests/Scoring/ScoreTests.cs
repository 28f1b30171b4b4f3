using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Scoring;

namespace SweepCluster.Engine.Tests.Scoring;

public sealed class ScoreTests
{
    private static readonly QuantileLevels Hub = new(ForecastOptions.HubQuantiles);

    [Fact]
    public void The_score_and_its_parts_are_those_of_the_interval_form_of_Bracher_and_others()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            double[] quantiles = [.. Hub.All.Select(_ => (double)random.Next(1 << random.Next(1, 12))).Order()];
            double outcome = random.Next(1 << random.Next(1, 13));

            var score = Hub.Score(quantiles, outcome);

            double[] logs = [.. quantiles.Select(quantile => Math.Log(1 + quantile))];
            var (plain, onLog) = (ByIntervals(quantiles, outcome), ByIntervals(logs, Math.Log(1 + outcome)));
            foreach (var (ours, theirs) in new[] { (score.Plain, plain), (score.Log, onLog) })
            {
                Assert.Equal(theirs.Dispersion, ours.Dispersion, 1e-9);
                Assert.Equal(theirs.Over, ours.Overprediction, 1e-9);
                Assert.Equal(theirs.Under, ours.Underprediction, 1e-9);
            }
        }
    }

    [Theory]
    [InlineData(5, 0, 1)]
    [InlineData(6, 1, 1)]
    [InlineData(16, 1, 1)]
    [InlineData(21, 0, 1)]
    [InlineData(1, 0, 1)]
    [InlineData(0.9, 0, 0)]
    [InlineData(21.1, 0, 0)]
    public void An_interval_holds_its_ends(double outcome, double by50, double by95)
    {
        var score = Hub.Score([.. Enumerable.Range(0, 23).Select(place => (double)place)], outcome);

        Assert.Equal((by50, by95), (score.Coverage50, score.Coverage95));
    }

    [Theory]
    [InlineData(0, 3 + 4 + 2, true)]
    [InlineData(15, 3.5 + 1 + 1.25, false)]
    [InlineData(50, 28 + 24 + 9.5, false)]
    public void Lopsided_levels_have_the_pinball_loss_and_no_coverage(double outcome, double pinballLoss, bool isTooHigh)
    {
        var score = new QuantileLevels([0.7, 0.8, 0.95]).Score([10, 20, 40], outcome);

        Assert.Equal(2 * pinballLoss / 3, score.Plain.Total, 1e-12);
        Assert.Equal(2 * (0 + 2 + 1.5) / 3, score.Plain.Dispersion, 1e-12);
        Assert.Equal(isTooHigh, score.Plain.Overprediction > 0);
        Assert.Equal((null, null), (score.Coverage50, score.Coverage95));
    }

    [Fact]
    public void A_value_below_zero_counts_as_zero_on_the_log_alone()
    {
        var levels = new QuantileLevels([0.25, 0.5, 0.75]);

        var score = levels.Score([-8, -1, 3], -2);

        Assert.Equal(levels.Score([0, 0, 3], 0).Log, score.Log);
        Assert.Equal(2 * (1.5 + 0.5 + 1.25) / 3, score.Plain.Total, 1e-12);
    }

    /// <summary>Each of the 11 central intervals has its interval score and the weight α / 2, and the median has the weight ½.</summary>
    private static (double Dispersion, double Over, double Under) ByIntervals(double[] quantiles, double outcome)
    {
        double[] alphas = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
        var median = quantiles[alphas.Length];
        var (dispersion, over, under) = (0.0, Math.Max(median - outcome, 0) / 2, Math.Max(outcome - median, 0) / 2);
        foreach (var (k, alpha) in alphas.Index())
        {
            var (lower, upper, weight) = (quantiles[k], quantiles[^(k + 1)], alpha / 2);
            dispersion += weight * (upper - lower);
            over += outcome < lower ? weight * (2 / alpha) * (lower - outcome) : 0;
            under += outcome > upper ? weight * (2 / alpha) * (outcome - upper) : 0;
        }

        return (dispersion / (alphas.Length + 0.5), over / (alphas.Length + 0.5), under / (alphas.Length + 0.5));
    }
}
