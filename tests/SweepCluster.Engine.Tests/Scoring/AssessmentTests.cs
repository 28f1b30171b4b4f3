using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Scoring;

namespace SweepCluster.Engine.Tests.Scoring;

/// <summary>Regions follow random walks that share half of their variance, so that their errors are correlated.</summary>
public sealed class AssessmentTests(ITestOutputHelper output)
{
    private const int Horizon = 4;
    private const int Regions = 4;

    private static readonly QuantileLevels Levels = new([0.025, 0.25, 0.5, 0.75, 0.975]);
    private static readonly double[] NormalQuantiles = [.. Levels.All.Select(level => Normal.InvCDF(0, 1, level))];

    [Theory]
    [InlineData(8)]
    [InlineData(26)]
    public void Honest_forecasts_are_seldom_found_at_fault(int origins)
    {
        var all = Enumerable.Range(0, 300).Select(seed => Assess(seed, origins, new(), new())).ToList();

        var (confidence, bias) = (Share(all, one => one.Confidence != Confidence.Unclear), Share(all, one => one.Bias != Bias.Unclear));
        output.WriteLine($"{origins} origins: confidence {confidence}, bias {bias}");
        Assert.InRange(confidence, 0, 0.09);
        Assert.InRange(bias, 0, 0.09);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(26)]
    public void Of_two_equally_good_forecasts_one_is_seldom_called_better(int origins)
    {
        var all = Enumerable.Range(0, 300).Select(seed => Assess(seed, origins, new(Shift: 0.5), new(Shift: -0.5))).ToList();

        var share = Share(all, one => one.Skill != Skill.Unclear);
        output.WriteLine($"{origins} origins: skill {share}");
        Assert.InRange(share, 0, 0.09);
    }

    [Fact]
    public void Real_faults_are_found()
    {
        Assessment With(Forecaster own, Forecaster? baseline = null) => Assess(1, 100, own, baseline ?? new());

        Assert.Equal(Confidence.TooSure, With(new(Width: 0.5)).Confidence);
        Assert.Equal(Confidence.TooCautious, With(new(Width: 2)).Confidence);
        Assert.Equal((Bias.High, Skill.Worse), (With(new(Shift: 1)).Bias, With(new(Shift: 1)).Skill));
        Assert.Equal(Bias.Low, With(new(Shift: -1)).Bias);
        Assert.Equal(Skill.Better, With(new(), new(Width: 3)).Skill);
    }

    [Fact]
    public void Origins_that_all_overlap_tell_nothing()
    {
        var assessment = Assess(1, origins: 7, new(Shift: 9), new());

        Assert.Equal((false, null, Skill.Unclear), (assessment.CanTell, assessment.RatioInterval, assessment.Skill));
        Assert.Equal((Confidence.Unclear, Bias.Unclear), (assessment.Confidence, assessment.Bias));
    }

    [Fact]
    public void Small_counts_that_fall_on_the_ends_of_honest_intervals_are_no_sign_of_caution()
    {
        // These are the quantiles of a Poisson count with a mean of a half.
        double[] quantiles = [0, 0, 0, 1, 2];
        var random = new Random(1);
        var steps = Enumerable.Range(0, 500).Select(origin => Scored("A", origin, 1, Poisson.Sample(random, 0.5), quantiles, quantiles));

        var assessment = new Assessment([.. steps], Levels);

        Assert.InRange(assessment.Mean.Score.Coverage50!.Value, 0.85, 1);
        Assert.Equal((Confidence.Unclear, Bias.Unclear), (assessment.Confidence, assessment.Bias));
    }

    private static double Share(List<Assessment> all, Func<Assessment, bool> holds) => (double)all.Count(holds) / all.Count;

    private static Assessment Assess(int seed, int origins, Forecaster own, Forecaster baseline)
    {
        var random = new Random(seed);
        double[] shared = [.. Enumerable.Range(0, origins + Horizon).Select(_ => Normal.Sample(random, 0, 1))];
        var steps = new List<ScoredStep>();
        for (var region = 0; region < Regions; region++)
        {
            var level = 1000.0;
            var walk = Array.ConvertAll(shared, shock => level += (shock + Normal.Sample(random, 0, 1)) / Math.Sqrt(2));
            steps.AddRange(
                from origin in Enumerable.Range(0, origins)
                from horizon in Enumerable.Range(1, Horizon)
                let last = walk[origin]
                select Scored($"{region}", origin, horizon, walk[origin + horizon], own.From(last, horizon), baseline.From(last, horizon)));
        }

        return new(steps, Levels);
    }

    private static ScoredStep Scored(string region, int origin, int horizon, double outcome, double[] own, double[] baseline)
    {
        var step = new ForecastStep(horizon, Moment.At(origin + horizon), own);
        var forecast = new Forecast(region, "cases", Moment.At(origin), [step]);
        return new(forecast, step, outcome, Levels.Score(own, outcome), baseline, Levels.Score(baseline, outcome));
    }

    /// <summary>Its shift and width are in true standard deviations.</summary>
    private sealed record Forecaster(double Shift = 0, double Width = 1)
    {
        public double[] From(double last, int horizon) =>
            Array.ConvertAll(NormalQuantiles, z => last + (Math.Sqrt(horizon) * (Shift + (Width * z))));
    }
}
