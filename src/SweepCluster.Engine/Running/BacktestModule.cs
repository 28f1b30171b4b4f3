using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Running;

/// <summary>Checks that a back-test's parts agree with each other. Each earlier job is checked in full when the method is opened.</summary>
internal sealed class BacktestModule : IModule
{
    private static readonly JobPlace Origins = new(JobPart.Forecast, Key: "origins");

    /// <summary>Its phase has no key, since another sweep keeps it origin by origin.</summary>
    public IEnumerable<PhaseKind> PhaseKinds => [];

    public bool IsAskedFor(Job job) => job.Backtest is not null;

    public void Check(Job job, Model model)
    {
        var backtest = job.Backtest!;
        Require.That(job.Forecast?.Origin is not null, Origins, "A back-test needs a forecast with an origin.");
        Require.That(
            backtest.Earlier.Count + backtest.Skipped.Count < Limits.Origins,
            Origins,
            $"A back-test may have {Limits.Origins:N0} origins at most.");

        var latest = job.Forecast.Origin.Value;
        List<Moment> fitted = [.. backtest.CheckEach(earlier => CheckedOrigin(earlier, job)), latest];
        List<Moment> all = [.. fitted, .. backtest.Skipped.Select(skipped => skipped.Origin)];
        Require.That(all.TrueForAll(origin => IsLike(origin, latest)), Origins, "The origins must all be dates, or all be times.");
        Require.That(IsInOrder(fitted), Origins, "The origins must be in order, with the job's own last.");
        Require.Distinct(all.Select(origin => $"{origin}"), (_, _) => Origins, "origin");
        foreach (var outcomes in backtest.Outcomes)
        {
            Check(outcomes, job, latest);
        }

        Require.That(
            backtest.Outcomes.DistinctBy(outcomes => (outcomes.Region, outcomes.Series)).Count() == backtest.Outcomes.Count,
            Origins,
            "The outcomes of a series are given twice for one region.");
    }

    public IMethod Open(Plan plan) =>
        new BacktestMethod(plan.Job, plan.Job.Backtest!.CheckEach(earlier => new EarlierOrigin(earlier, plan)));

    public Job WithoutSettings(Job job) => job with { Backtest = null };

    private static Moment CheckedOrigin(Job earlier, Job job)
    {
        Require.That(earlier is { Forecast.Origin: not null, Backtest: null }, Origins, "Its job needs an origin, and no back-test.");
        var own = earlier.Forecast;
        var latest = job.Forecast!;
        Require.That(
            own.Horizon == latest.Horizon && own.Paths == latest.Paths && own.Quantiles.SequenceEqual(latest.Quantiles),
            Origins,
            "Its horizon, quantiles and paths must be those of the latest origin.");
        Require.That(earlier.Series.Count == job.Series.Count, Origins, "It must have as many series as the latest origin.");
        return own.Origin.Value;
    }

    private static void Check(Outcomes outcomes, Job job, Moment latest)
    {
        Require.Name(outcomes.Region, Origins);
        Require.That(
            outcomes.Series >= 0 && outcomes.Series < Math.Max(1, job.Series.Count),
            Origins,
            $"Some outcomes of {outcomes.Region} are of a series that the job does not have.");
        Require.That(
            outcomes.Values.All(outcome => IsLike(outcome.Date, latest) && double.IsFinite(outcome.Value))
                && IsInOrder([.. outcomes.Values.Select(outcome => outcome.Date)]),
            Origins,
            $"The outcomes of {outcomes.Region} must be finite and in order, with dates or times as the origins have.");
    }

    private static bool IsLike(Moment moment, Moment other) => moment.IsDate == other.IsDate && double.IsFinite(moment.Number);

    private static bool IsInOrder(List<Moment> moments) =>
        moments.Zip(moments.Skip(1)).All(pair => pair.First.Number <= pair.Second.Number);
}
