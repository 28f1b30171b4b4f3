using SweepCluster.Engine.Compatibility;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Forecasting;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Running;

/// <summary>
/// Fits and forecasts at each earlier origin. An origin has regions of its own, so the job's first region stands in for them all: it has
/// all the tiles, and their tally.
/// </summary>
/// <param name="origins">From the earliest.</param>
internal sealed class BacktestMethod(Job job, IReadOnlyList<EarlierOrigin> origins) : IMethod
{
    public IReadOnlyList<EarlierOrigin> Origins => origins;

    /// <summary>With each earlier job as it was checked.</summary>
    public Job Job { get; } = job with { Backtest = job.Backtest! with { Earlier = [.. origins.Select(origin => origin.Job)] } };

    public BacktestPhase Phase { get; } = new(origins);

    public IEnumerable<IPhase> Phases => [Phase];

    public IMethodTally Begin(RegionPlan region) => new BacktestTally(region.Index == 0 ? origins : []);

    public long MostSavedBytes(RegionPlan region) => region.Index == 0 ? origins.Sum(origin => origin.MostSavedBytes) : 0;

    public long MostWorkingBytes =>
        origins.Select(origin => (BacktestWork.OriginsHeld * origin.PlanBytes) + origin.TileBytes).DefaultIfEmpty().Max();

    /// <summary>A correction to any phase of any earlier origin is one to this method's phase.</summary>
    public Correction? CorrectionSince(int revision)
    {
        Correction? Of(Agenda agenda) => Correction.Since(revision, agenda.Plan, agenda.Phases.Select(phase => phase.Name));

        // Only a tally of an earlier revision is worth planning every origin again.
        var corrections = revision < Arithmetic.Revision ? origins.Select(origin => Of(origin.Open())) : [];
        return corrections.FirstOrDefault(one => one is not null) is { } first ? first with { Phase = BacktestPhase.PhaseName } : null;
    }

    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies)
    {
        var tally = tallies[0].Part<BacktestTally>();
        List<ForecastResult> all = [.. origins.Select(origin => ForecastCodec.Read(origin.Job, tally.Of(origin))), result.Forecast!];
        var unfitted = Job.Backtest!.Skipped.Select(skipped => new SkippedForecast(skipped.Origin, Region: null, skipped.Reason));
        return result with
        {
            Job = Job,
            Forecast = result.Forecast! with
            {
                Forecasts = [.. all.SelectMany(one => one.Forecasts)],
                Skipped = [.. all.SelectMany(one => one.Skipped).Concat(unfitted).Concat(Absent()).OrderBy(one => one.Origin.Number)],
                Warnings = [.. all.SelectMany(one => one.Warnings)],
            },
        };
    }

    /// <summary>An origin's own job cannot name the regions that only later rows have.</summary>
    private IEnumerable<SkippedForecast> Absent() =>
        from earlier in Job.Backtest!.Earlier
        let known = earlier.Regions.Select(region => region.Name).Concat(earlier.Skipped.Select(region => region.Name))
        from name in Job.Regions.Select(region => region.Name).Except(known)
        select new SkippedForecast(earlier.Forecast!.Origin!.Value, name, "It was not yet among the regions of the data.");
}
