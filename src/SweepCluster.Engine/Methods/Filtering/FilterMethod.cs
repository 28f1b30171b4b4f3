using System.Runtime.CompilerServices;
using Google.Protobuf;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Runs fresh filters at the point that a random fit has found, for its loss and diagnostics. It then draws parameters and paths of the
/// states, for its bands.
/// </summary>
internal sealed class FilterMethod : IFitter, IForecaster
{
    private const int UsualRepeats = 10;

    private readonly Plan plan;
    private readonly PathsPhase paths;

    // Each lease's brief has a few runs of a plan that takes milliseconds to make. A plan reads only finished phases, so it is kept.
    private readonly ConditionalWeakTable<FilterTally, Memo<int, FilterRunPlan>> plans = [];

    public FilterMethod(Plan plan)
    {
        this.plan = plan;
        paths = new(plan)
        {
            Count = region => PathsPhase.Size(plan, region).Filters,
            Choose = (region, tallies) => Planned(ParameterDraws.Rounds, region, tallies, tally => PathFilters(region, tallies, tally)),
            Wrap = AsPaths,
            UsualParticles = FilterCost.FewParticles,
        };
    }

    public int Repeats => plan.Job.Random!.Repeats ?? UsualRepeats;

    public IEnumerable<IPhase> Phases => [.. BeforePaths(hasPilot: _ => true, hasRepeats: _ => true), paths];

    /// <summary>A forecast runs filters of its own. A grid has chosen their particles, and only drawn parameters need repeats.</summary>
    public IEnumerable<IPhase> PhasesOfForecast => BeforePaths(
        hasPilot: region => !FittedParameters.AreOnGrid(plan, region),
        hasRepeats: region => ParameterDraws.InARound(plan, region) > 0);

    public IMethodTally Begin(RegionPlan region) => new FilterTally(region);

    public long MostSavedBytes(RegionPlan region)
    {
        var (filters, pathsOfEach) = PathsPhase.Size(plan, region);
        var runs = Pilot.MostRuns + Repeats + ParameterDraws.Rounds * ParameterDraws.InARound(plan, region) + filters;
        return runs * FilterRuns.MostBytes(region) + 13L * Repeats * region.Scale.Observations
            + 3L * filters * pathsOfEach * (region.ObservedRows.Length + 4);
    }

    public string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies)
    {
        var tally = TallyOf(region, tallies);
        if (HasLikelihood(tally) && tally.Paths.Of(Purpose.Paths).Exists(run => run.Lineages.Count > 0))
        {
            return null;
        }

        var grid = tallies[region.Index].Part<FilterGridTally>();
        if (plan.Job.Estimate.Count == 0 && grid.Points == 0)
        {
            return region.WhyGridIsEmpty();
        }

        var faults = tally.Repeats.Concat(tally.Paths.All).Select(run => run.Fault).Append(grid.Scores.FirstFault?.Text);
        return FilterRuns.WhyNoParticle(faults);
    }

    public IMessage? BriefOfForecast(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        ForecastFilters.Brief(plan, region, Fitted(region, tallies));

    public void AddTo(ForecastDraft draft, ByteString brief) => new ForecastFilters(draft, brief).Run();

    public void Preview(RegionDraft draft)
    {
        var hasPoint = draft.Result.Estimate is not null || draft.Tally.Profiles is not null;
        if (hasPoint && paths.Sketch(draft.Region, draft.Pool, draft.Point) is { Points.Count: > 0 } sketch)
        {
            draft.Draws = sketch;
        }
    }

    public void Conclude(RegionDraft draft)
    {
        var region = draft.Region;
        var tally = draft.Tally.Part<FilterTally>();
        var diagnostics = new FilterDiagnostics(draft, tally.Repeats);
        var pathFilters = tally.Paths.Of(Purpose.Paths);
        var fitted = Fitted(region, draft.Tallies);
        var (drawn, effective) = fitted.Allowed();
        draft.Point = fitted.Best!;
        draft.Draws = paths.DrawsOf(region, pathFilters) with { Best = draft.Point };
        draft.Errors = diagnostics.Errors();
        bool IsDrawn(int axis) => drawn.Points.Any(point => point[axis] != drawn.Points[0][axis]);
        var result = diagnostics.Result() with
        {
            GridParticles = region.Grid.Axes.Count == 0 ? null : GridPhase.Particles(plan, region, fitted.Grid),
            Paths = draft.Draws.Points.Count,
            PathFilters = pathFilters.Count(run => run.Lineages.Count > 0),
            DrawnParameters = [.. region.Free.Parameters.Where((_, axis) => IsDrawn(axis)).Select(parameter => parameter.Name)],
            EffectiveDraws = effective,
        };
        draft.Result = WithLoss(draft, Likelihoods.MeanLoss(result.Losses)) with { Filter = result };
        draft.Warnings.AddRange(diagnostics.Warnings(result, Pilot.OfRepeats.FallsShort(tally.Likelihood)));
    }

    /// <summary>The regions' filters are independent, so their mean likelihoods multiply and their errors add as squares.</summary>
    public SweepResult Conclude(SweepResult result, IReadOnlyList<RegionTally> tallies)
    {
        if (result.Regions.Count == 0)
        {
            return result;
        }

        var total = result.Regions.Sum(region => region.Estimate!.Loss);
        var fitted = result.Regions.Select(region => region.Region.Name).ToHashSet();
        var groups = plan.Regions.Where(region => fitted.Contains(region.Name)).Select(region => plan.Groups[region.Index]).Distinct();
        return result with
        {
            TotalLoss = total,
            TotalLossError = Math.Sqrt(result.Regions.Sum(region => Math.Pow(region.Filter!.LossError, 2))),
            Aic = 2 * total + 2 * groups.Sum(group => group.Parameters),
        };
    }

    private static FilterTally TallyOf(RegionPlan region, IReadOnlyList<RegionTally> tallies) => tallies[region.Index].Part<FilterTally>();

    private static bool HasLikelihood(FilterTally tally) => tally.Repeats.Exists(repeat => double.IsFinite(repeat.Loss));

    private static FilterMessage AsLikelihood(IEnumerable<FilterRunMessage> runs) => new() { Likelihood = { runs } };

    private static FilterMessage AsPaths(IEnumerable<FilterRunMessage> runs) => new() { Paths = { runs } };

    private FittedParameters Fitted(RegionPlan region, IReadOnlyList<RegionTally> tallies) => new(plan, region, tallies);

    private IEnumerable<IPhase> BeforePaths(Func<RegionPlan, bool> hasPilot, Func<RegionPlan, bool> hasRepeats) =>
    [
        .. Pilot.OfRepeats.Phases(
            plan,
            "likelihood",
            hasPilot,
            (region, tallies) => (TallyOf(region, tallies).Likelihood, Fitted(region, tallies).Best),
            AsLikelihood),
        new RepeatsPhase(plan)
        {
            Count = region => hasRepeats(region) ? Repeats : 0,
            Choose = (region, tallies) => Fitted(region, tallies).Best is { } point
                ? FilterRunPlan.Repeat(Pilot.OfRepeats.Particles(plan, region, TallyOf(region, tallies).Likelihood), point, Repeats)
                : null,
            Wrap = AsLikelihood,
        },
        .. Enumerable.Range(0, ParameterDraws.Rounds).Select(round => new FilterRunPhase(plan, "paths", Purpose.ParameterDraws, round)
        {
            Count = region => ParameterDraws.InARound(plan, region),
            Choose = (region, tallies) =>
                Planned(round, region, tallies, tally => Fitted(region, tallies).Draws().Choose(round, tally.Paths, tally.Repeats)),
            Wrap = AsPaths,
            UsualParticles = FilterCost.FewParticles,
        }),
    ];

    private FilterRunPlan PathFilters(RegionPlan region, IReadOnlyList<RegionTally> tallies, FilterTally tally)
    {
        var filters = PathsPhase.Size(plan, region).Filters;
        return new(PathsPhase.Particles(region, filters, tally.Repeats), Fitted(region, tallies).Allowed().Points.Resample(filters));
    }

    private FilterRunPlan? Planned(int phase, RegionPlan region, IReadOnlyList<RegionTally> tallies, Func<FilterTally, FilterRunPlan> make)
    {
        var tally = TallyOf(region, tallies);
        return HasLikelihood(tally) ? plans.GetValue(tally, _ => new()).Get(phase, () => make(tally)) : null;
    }

    /// <summary>The loss by which a point was chosen is too low, so the fresh one takes its place.</summary>
    private RegionResult WithLoss(RegionDraft draft, double loss)
    {
        var region = draft.Region;
        var parameters = region.Describe(region.ParametersAtFreePoint(draft.Point));
        var estimate = (draft.Result.Estimate ?? new(loss, parameters)) with
        {
            Loss = loss,
            Aic = plan.Groups[region.Index].Regions.Count == 1 ? 2 * loss + 2 * region.Free.Parameters.Count : null,
        };
        var hasOwnBest = plan.Job.Estimate.Count > 0 && region.Grid.Axes.Count > 0 && draft.Tally.Profiles is not null;
        var best = hasOwnBest ? draft.Result.Best : new(loss, estimate.Parameters);
        return draft.Result with { Estimate = estimate, Best = best, NearBest = new(best.Loss, 1, []) };
    }
}
