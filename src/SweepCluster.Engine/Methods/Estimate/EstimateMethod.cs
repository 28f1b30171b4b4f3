using System.Runtime.CompilerServices;
using Google.Protobuf;
using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Finds the continuous optimum from many starts, and walks each parameter's profile to the ends of its intervals.</summary>
internal sealed class EstimateMethod(Plan plan) : IFitter, IForecaster
{
    private readonly Problems problems = new(plan);

    // A group's estimate is simulated and calibrated once for all its regions. An entry lives only as long as its tally.
    private readonly ConditionalWeakTable<EstimateTally, Lazy<Concluded>> groups = [];

    private EstimateForecaster Forecaster => field ??= new(plan, problems);

    public IEnumerable<IPhase> Phases =>
    [
        .. Enumerable.Range(0, StartCounts.Waves).Select(wave => new StartsPhase(plan, problems, wave)),
        .. Enumerable.Range(1, ProfilePhase.MostRounds).Select(round => new ProfilePhase(plan, problems, round)),
    ];

    public IMethodTally Begin(RegionPlan region) => new EstimateTally(problems.LedBy(region));

    /// <summary>It allows each profile 24 points, of which 16 pass a test. That is about twice what is usual.</summary>
    public long MostSavedBytes(RegionPlan region)
    {
        if (problems.LedBy(region) is not { } problem)
        {
            return 0;
        }

        var waves = Enumerable.Range(0, StartCounts.Waves).Select(wave => StartCounts.Of(problem, plan.Job.Optimiser, wave));
        var optima = waves.Sum(starts => Math.Min(starts, EstimateTally.MostOptima)) + ProfilePhase.MostRounds;
        var profiles = problem.Targets.Sum(
            target => 3 * 24 + 4L * (problem.PositionsAtEnd(target) + 2) + 16L * (target.PositionsOfWalk(problem) + 1));
        var losses = StartCounts.Independent(problem, plan.Job.Optimiser);
        return sizeof(double) * (losses + optima * (problem.Parameters.Length + 3) + profiles);
    }

    public string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies)
    {
        var group = plan.Groups[region.Index];
        var tally = tallies[group.First.Index].Part<EstimateTally>();
        if (tally.Position is not null)
        {
            return null;
        }

        if (tally.RanOutOfSteps)
        {
            return NoFit.IsStiff(region);
        }

        var leavesGrid = group.Regions.Any(member => member.Free.Parameters.Count > member.Grid.Axes.Count);
        return leavesGrid ? NoFit.FromStarts(plan, region) : NoFit.OnGrid(plan, region, tallies[region.Index].Points);
    }

    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies)
    {
        if (!plan.Series[0].Loss.IsLikelihood || result.Regions.Count == 0)
        {
            return result;
        }

        var total = result.Regions.Sum(region => region.Estimate!.Loss);
        var fitted = plan.Groups.Distinct().Where(group => tallies[group.First.Index].Part<EstimateTally>().Best is not null);
        return result with { TotalLoss = total, Aic = 2 * total + 2 * fitted.Sum(group => group.Parameters) };
    }

    public void Conclude(RegionDraft draft)
    {
        var region = draft.Region;
        var problem = problems.Of(region);
        var tally = TallyOf(problem, draft);
        var member = problem.MemberOf(region);
        var whole = problem.Members.Count == 1
            ? Calibrate(problem, tally, draft)
            : groups.GetValue(tally, _ => new(() => Calibrate(problem, tally, draft))).Value;
        var alone = whole.Members[member].On(new(draft.Pool));
        var part = alone.Estimate.Parts[0];
        var hasIntervals = plan.Job.Optimiser.Intervals && problem.Parameters.Length > 0;
        var intervals = hasIntervals ? new RegionIntervals(problem, member, tally, alone, whole.Allowed) : null;
        var loss = region.Scale.Report(part.Loss);
        var level = plan.Job.Fit.Level;
        draft.Point = region.Free.ValuesAt(alone.Estimate.Position);
        var estimate = new EstimateResult(loss, region.Describe(ModelBounds.ParametersAt(region, alone.Estimate.Position)))
        {
            Intervals = [.. intervals?.Intervals(level) ?? []],
            Profiles = [.. intervals?.Profiles(part.Loss - alone.Estimate.Loss) ?? []],
            Findings = intervals is null ? [] : new EndCauses(draft, alone, intervals).Describe(),
            Shared = region.Free.SharedNames,
            Starts = StartsOf(problem, tally),
            Aic = problem.IsLikelihood && problem.Members.Count == 1 ? 2 * loss + 2 * problem.Parameters.Length : null,
        };
        draft.Result = draft.Result with { Estimate = estimate, Findings = estimate.Findings };
        if (region.Grid.Axes.Count == 0 || draft.Tally.Profiles is null)
        {
            StandInForGrid(draft, estimate);
        }

        var models = alone.ErrorsOf(0);
        draft.Errors = [.. region.ObservedSeries.Zip(models, (series, model) => ErrorsOf(region, series, model, part, level))];
        if (intervals is not null)
        {
            new BandSearch(draft, alone, intervals).SetDraws();
        }

        draft.Warnings.AddRange(EstimateWarnings.Of(draft, estimate.Starts, tally, part));
    }

    public IMessage? BriefOfForecast(RegionPlan region, IReadOnlyList<RegionTally> tallies) => Forecaster.Brief(region, tallies);

    public void AddTo(ForecastDraft draft, ByteString brief) => Forecaster.AddTo(draft, brief);

    /// <summary>Losses are those of the whole group, since a member's own would take a simulation of every profile's points.</summary>
    public void Preview(RegionDraft draft)
    {
        var region = draft.Region;
        var problem = problems.Of(region);
        var tally = TallyOf(problem, draft);
        if (tally.Position is not { Length: > 0 } position)
        {
            return;
        }

        var member = problem.MemberOf(region);
        ContinuousProfile? Walked(FreeParameter parameter) =>
            tally.Profiles.GetValueOrDefault(problem.NumberOf(member, parameter.Index)) is { } profile
                ? new(parameter.Name, profile.Values, [.. profile.Losses.Select(problem.Scale.Report)], profile.PValues)
                : null;

        draft.Point = region.Free.ValuesAt(problem.PositionOf(member, position));
        draft.GridPoint = draft.Point;
        var parameters = region.Describe(region.ParametersAtFreePoint(draft.Point));
        draft.Result = draft.Result with
        {
            Estimate = new(problem.Scale.Report(tally.Best!.Loss), parameters)
            {
                Profiles = [.. region.Free.Parameters.Select(Walked).OfType<ContinuousProfile>()],
                Starts = StartsOf(problem, tally),
            },
        };
    }

    /// <summary>A group's first region holds the tally of them all.</summary>
    private static EstimateTally TallyOf(FitProblem problem, RegionDraft draft) =>
        draft.Tallies[problem.Members[0].Index].Part<EstimateTally>();

    private static Concluded Calibrate(FitProblem problem, EstimateTally tally, RegionDraft draft)
    {
        var objective = new JointObjective(problem, new(draft.Pool));
        var whole = new Calibration(objective, objective.Batcher.Run(() => objective.Evaluate(tally.Position!, withSlopes: true)));
        return new(
            [.. Enumerable.Range(0, problem.Members.Count).Select(whole.Alone)],
            tally.Profiles.Count == 0 ? [] : AllowedPoints.Find(whole, tally, draft.Tallies, draft.Job.Fit.Level));
    }

    /// <summary>Without a grid, the best point is the estimate. With nothing free either, it stays as the search gave it.</summary>
    private static void StandInForGrid(RegionDraft draft, EstimateResult estimate)
    {
        if (draft.Point.Length == 0)
        {
            draft.Result = draft.Result with { Estimate = estimate with { Loss = draft.Result.Best.Loss } };
            return;
        }

        draft.GridPoint = draft.Point;
        draft.Result = draft.Result with { Best = new(estimate.Loss, estimate.Parameters), NearBest = new(estimate.Loss, 1, []) };
    }

    private static StartSummary StartsOf(FitProblem problem, EstimateTally tally)
    {
        var losses = tally.StartLosses;
        return new(
            losses.Count, problem.Reaching(tally.Best!.Loss, losses), [.. losses.Where(double.IsFinite).Select(problem.Scale.Report)]);
    }

    private static SeriesErrors ErrorsOf(RegionPlan region, int series, ErrorModel model, Prediction part, double level)
    {
        var loss = region.LossOf(series);
        var raw = region.ObservationsOf(series).Sum(one => part.Terms[one.Place]);
        return new(series, raw, model.Mean(shape => shape.Variances()), Quantile(model.Freedom, level), model.Summarise(loss.IsLikelihood))
        {
            Judged = model.Used?.ToHashSet(),
        };
    }

    private static double Quantile(double freedom, double level) => freedom is > 0 and < 1e4
        ? StudentT.InvCDF(0, 1, freedom, (1 + level) / 2)
        : Normal.InvCDF(0, 1, (1 + level) / 2);

    /// <summary>What is worked out once for all the members of a problem.</summary>
    private sealed record Concluded(Calibration[] Members, AllowedMessage[] Allowed);
}
