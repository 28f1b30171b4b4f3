using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>Fits a random model by iterated filtering from many starts, and finds each parameter's Monte Carlo adjusted profile.</summary>
internal sealed class IteratedMethod : IFitter
{
    /// <summary>The deviation of one filter's loss above which its noise hides the shape of the likelihood.</summary>
    private const double MostDeviation = 2;

    private readonly Plan plan;
    private readonly Group?[] groups;

    public IteratedMethod(Plan plan)
    {
        this.plan = plan;
        var problems = new Problems(plan);
        groups = [.. plan.Regions.Select(region => problems.LedBy(region) is { } problem ? new Group(plan.Job, problem) : null)];
    }

    public IEnumerable<IPhase> Phases =>
    [
        .. Enumerable.Range(0, Search.Waves).Select(wave => new ClimbPhase(groups, isSearch: true, wave)),
        .. Enumerable.Range(0, Survey.PolishWave + 1).Select(wave => new ClimbPhase(groups, isSearch: false, wave)),
    ];

    public IMethodTally Begin(RegionPlan region) => new IteratedTally(groups[region.Index]);

    /// <summary>It allows each start three climbs, and each profile twice its usual points.</summary>
    public long MostSavedBytes(RegionPlan region)
    {
        static long Numbers(Space space) => space.Size + space.Members + 4;

        return groups[region.Index] is not { Whole: var whole } group ? 0 : sizeof(double)
            * (3L * group.Starts * (Numbers(whole) + Steps.PackedLength(whole.Size) + whole.Passes(7))
                + group.Axes.Sum(axis => 2 * Profile.WantedPoints * Numbers(axis.Space)));
    }

    public string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies) => TallyOf(region, tallies).PointOf(region) is null
        ? "No start has a finite loss: each broke a bound of the model, or gave every particle an argument out of range. Give a start in "
            + "[estimate], or narrow its ranges."
        : null;

    public void Conclude(RegionDraft draft)
    {
        if (Describe(draft) is not var (estimate, survey))
        {
            return;
        }

        var profiles = ProfilesOf(draft, survey).ToList();
        estimate = profiles.Count == 0 ? estimate : new AdjustedIntervals(draft, profiles.ConvertAll(one => one.Noisy)).AddTo(estimate);
        draft.Result = draft.Result with { Estimate = estimate, Findings = estimate.Findings };
        draft.Warnings.AddRange(WarningsOf(draft, estimate.Starts, profiles.Select(one => one.Whole)));
    }

    public void Preview(RegionDraft draft)
    {
        if (Describe(draft) is var (estimate, survey))
        {
            var region = draft.Region;
            var profiles = ProfilesOf(draft, survey).Where(one => one.Whole.Points.Count > 1)
                .Select(one => one.Noisy.Describe(region.NameOf(one.Noisy.Parameter), value => value));
            draft.GridPoint = draft.Point;
            draft.Result = draft.Result with { Estimate = estimate with { Profiles = [.. profiles] } };
        }
    }

    private Group GroupOf(RegionPlan region) => groups[plan.Groups[region.Index].First.Index]!;

    private IteratedTally TallyOf(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        tallies[GroupOf(region).First.Index].Part<IteratedTally>();

    /// <summary>Moves the draft to the best fit. The loss is that of a few filters, until the method after this one has run more.</summary>
    private (EstimateResult Estimate, Survey Survey)? Describe(RegionDraft draft)
    {
        var (region, tally) = (draft.Region, TallyOf(draft.Region, draft.Tallies));
        if (tally.SurveyBefore(int.MaxValue) is not { } survey)
        {
            return null;
        }

        draft.Point = tally.PointOf(region)!;
        var loss = survey.Best.Losses[GroupOf(region).Whole.Problem.MemberOf(region)];
        var estimate = new EstimateResult(loss, region.Describe(region.Free.Kernels.ParametersAt(region.Inputs, draft.Point)))
        {
            Shared = [.. region.Free.Parameters.Where(parameter => parameter.IsShared).Select(parameter => parameter.Name)],
            Starts = tally.SearchBefore(Search.Waves).Summarise(survey.Best.Loss),
        };
        return (estimate, survey);
    }

    /// <summary>A derived parameter that the fit cannot move smoothly, such as a whole number, has no profile.</summary>
    private IEnumerable<(Profile Whole, NoisyProfile Noisy)> ProfilesOf(RegionDraft draft, Survey survey)
    {
        var group = GroupOf(draft.Region);
        var member = group.Whole.Problem.MemberOf(draft.Region);
        foreach (var profile in group.AxesOf(member).Select(survey.ProfileOf).Where(one => one.Axis.Place is not null || one.Points.Count > 1))
        {
            var (space, target) = profile.Axis;
            ProfilePoint Seen(Profile.Point point) =>
                new(point.Place, point.Loss, space.Problem.PositionOf(space.Problem.MemberOf(draft.Region), space.PositionOf(point.Coordinates)));

            var offset = survey.Best.Losses[member] - survey.Best.Loss;
            yield return (profile, new(target.Parameter, [.. profile.Points.Select(Seen)], profile.Smooth, profile.Axis.ValueAt) { Offset = offset });
        }
    }

    private IEnumerable<Warning> WarningsOf(RegionDraft draft, StartSummary starts, IEnumerable<Profile> profiles)
    {
        var search = TallyOf(draft.Region, draft.Tallies).SearchBefore(Search.Waves);
        if (starts.Disagreement() is { } disagreement)
        {
            yield return disagreement;
        }

        if (search.IsUnsettled)
        {
            yield return new(
                WarningKind.Optimiser,
                null,
                "The search has not settled: its best start was still gaining at the end. Give this estimate as the start in [estimate], "
                + "and run it again.");
        }

        var deviation = Math.Sqrt(search.UnitVariance / search.Particles / Math.Sqrt(GroupOf(draft.Region).Whole.Members));
        if (deviation > MostDeviation)
        {
            yield return new(
                WarningKind.Optimiser,
                null,
                $"With the search's {search.Particles:N0} particles, one filter's loss has a deviation of {deviation:G2}, so the estimate "
                + "and its intervals are rough. Raise particles in [random], or allow for more noise in the model or the loss.");
        }

        foreach (var name in profiles.Where(profile => profile.IsCutShort).Select(one => draft.Region.NameOf(one.Axis.Target.Parameter)))
        {
            yield return new(
                WarningKind.Optimiser,
                name,
                $"The profile of {name} ended before it reached its cut-off or a limit, so its interval is too narrow. Narrow the ranges.");
        }
    }
}
