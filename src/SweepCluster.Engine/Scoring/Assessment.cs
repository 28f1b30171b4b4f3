using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Scoring;

/// <summary>How forecasts compare with the baseline. Here and below, <c>Unclear</c> means that chance could explain what is seen.</summary>
internal enum Skill
{
    Unclear,
    Better,
    Worse,
}

internal enum Confidence
{
    Unclear,
    TooSure,
    TooCautious,
}

internal enum Bias
{
    Unclear,
    High,
    Low,
}

/// <summary>What the scores of a back-test show, beyond their sampling error.</summary>
/// <remarks>
/// Small counts often fall on a quantile itself, so an honest interval holds more than its level with its ends, and less without. Each
/// verdict therefore counts such ties in the forecasts' favour.
/// </remarks>
internal sealed class Assessment
{
    /// <summary>With a larger share of the outcomes below 0, the series is no count, and its logarithm says little.</summary>
    private const double MostNegative = 0.05;

    private readonly IReadOnlyList<ScoredStep> steps;
    private readonly QuantileLevels levels;
    private readonly SamplingError error;

    /// <summary>How many forecasts the steps belong to.</summary>
    private readonly int forecasts;

    /// <param name="steps">At least one.</param>
    public Assessment(IReadOnlyList<ScoredStep> steps, QuantileLevels levels)
    {
        this.steps = steps;
        this.levels = levels;
        error = new([.. steps.Select(step => (step.Forecast.Origin.Number, step.Step.Date.Number))]);
        forecasts = steps.DistinctBy(step => (step.Forecast.Origin, step.Forecast.Region, step.Forecast.Series)).Count();
        Mean = MeanScore.Of(steps);
        IsOnLog = SuitsLog([.. steps.Select(step => step.Outcome)]);
        RatioInterval = IntervalOfRatio();
    }

    public MeanScore Mean { get; }

    public int Origins => error.Origins;

    /// <summary>If not, every verdict is unclear.</summary>
    public bool CanTell => error.CanTell;

    /// <summary>Whether the score on the log leads, by which large and small regions count alike.</summary>
    public bool IsOnLog { get; }

    /// <summary>The leading score over the baseline's.</summary>
    public double Ratio => RatioOf(Mean);

    /// <summary>Its 95 % interval, if there is one.</summary>
    public Band? RatioInterval { get; }

    public Skill Skill => RatioInterval switch
    {
        { High: < 1 } => Skill.Better,
        { Low: > 1 } => Skill.Worse,
        _ => Skill.Unclear,
    };

    public Confidence Confidence
    {
        get
        {
            if (MissesTooOften(0.95) || MissesTooOften(0.5))
            {
                return Confidence.TooSure;
            }

            // A 95 % interval misses so seldom that the want of misses says little.
            return HoldsTooOften(levels.Central(0.5) is null ? 0.95 : 0.5) ? Confidence.TooCautious : Confidence.Unclear;
        }
    }

    public Bias Bias => levels.PlaceOf(0.5) switch
    {
        { } median when Exceeds(0.5, step => step.Outcome < step.Step.Quantiles[median]) => Bias.High,
        { } median when Exceeds(0.5, step => step.Outcome > step.Step.Quantiles[median]) => Bias.Low,
        _ => Bias.Unclear,
    };

    public static bool SuitsLog(IReadOnlyCollection<double> outcomes) => outcomes.Count(one => one < 0) <= MostNegative * outcomes.Count;

    public WeightedIntervalScore Leading(Score score) => IsOnLog ? score.Log : score.Plain;

    public double RatioOf(MeanScore mean) => IsOnLog ? mean.RelativeLog : mean.Relative;

    public double ShareOf(Func<ScoredStep, bool> holds) => (double)steps.Count(holds) / steps.Count;

    /// <summary>By the delta method: the log of the ratio errs as the mean of score / mean score − baseline / mean baseline.</summary>
    private Band? IntervalOfRatio()
    {
        var own = Leading(Mean.Score).Total;
        var baseline = Leading(Mean.Baseline).Total;
        var margin = error.Margin([.. steps.Select(step => (Leading(step.Score).Total / own) - (Leading(step.Baseline).Total / baseline))]);
        return double.IsFinite(margin) ? new(Ratio * Math.Exp(-margin), Ratio * Math.Exp(margin)) : null;
    }

    private bool MissesTooOften(double share) => levels.Central(share) is var (low, high)
        && Exceeds(1 - share, step => step.Outcome < step.Step.Quantiles[low] || step.Outcome > step.Step.Quantiles[high]);

    private bool HoldsTooOften(double share) => levels.Central(share) is var (low, high)
        && Exceeds(share, step => step.Outcome > step.Step.Quantiles[low] && step.Outcome < step.Step.Quantiles[high]);

    /// <summary>Whether something happens more often than it should, by more than chance explains.</summary>
    private bool Exceeds(double expected, Func<ScoredStep, bool> happens)
    {
        // A few forecasts may all come out alike, and show no scatter. They still have the error of so many independent trials.
        var binomialError = Math.Sqrt(expected * (1 - expected) / forecasts);
        return ShareOf(happens) - expected > error.Margin([.. steps.Select(step => happens(step) ? 1.0 : 0)], binomialError);
    }
}
