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
    private readonly IteratedProblem?[] groups;

    public IteratedMethod(Plan plan)
    {
        this.plan = plan;
        var problems = new Problems(plan);
        groups = [.. plan.Regions.Select(region => problems.LedBy(region) is { } problem ? new IteratedProblem(plan.Job, problem) : null)];
    }

    public IEnumerable<IPhase> Phases =>
    [
        .. Enumerable.Range(0, StartSchedule.Waves).Select(wave => new IteratedPhase(groups, isSearch: true, wave)),
        .. Enumerable.Range(0, ProfileSchedule.PolishWave + 1).Select(wave => new IteratedPhase(groups, isSearch: false, wave)),
    ];

    public IMethodTally Begin(RegionPlan region) => new IteratedTally(groups[region.Index]);

    /// <summary>It allows each start three runs, and each profile twice its usual points.</summary>
    public long MostSavedBytes(RegionPlan region)
    {
        static long Numbers(SearchSpace space) => space.Size + space.Members + 4;

        return groups[region.Index] is not { Whole: var whole } group ? 0 : sizeof(double)
            * (3L * group.Starts * (Numbers(whole) + Perturbations.PackedLength(whole.Size) + whole.Passes(7))
                + group.Axes.Sum(axis => 2 * GrowingProfile.WantedPoints * Numbers(axis.Space)));
    }

    public string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies) => TallyOf(region, tallies).PointOf(region) is null
        ? "No start has a finite loss: each broke a bound of the model, or gave every particle an argument out of range. Give a start in "
            + "[estimate], or narrow its ranges."
        : null;

    public void Conclude(RegionDraft draft)
    {
        if (TallyOf(draft.Region, draft.Tallies).Profiles is not { } schedule)
        {
            return;
        }

        var estimate = MoveToBest(draft, schedule);
        var profiles = ProfilesOf(draft.Region, schedule);
        if (profiles.Count > 0)
        {
            estimate = new AdjustedIntervals(draft, profiles.ConvertAll(one => AsSeenBy(draft.Region, one, schedule.Best))).AddTo(estimate);
        }

        draft.Result = draft.Result with { Estimate = estimate, Findings = estimate.Findings };
        draft.Warnings.AddRange(WarningsOf(draft, estimate.Starts, profiles));
        draft.Warnings.AddRange(UnboundedNoise(draft.Region.Free, estimate.Findings));
    }

    public void Preview(RegionDraft draft)
    {
        var region = draft.Region;
        if (TallyOf(region, draft.Tallies).Profiles is not { } schedule)
        {
            return;
        }

        var begun = ProfilesOf(region, schedule).Where(one => one.Points.Count > 1).Select(one => AsSeenBy(region, one, schedule.Best));
        ContinuousProfile[] profiles = [.. begun.Select(one => one.Describe(region.NameOf(one.Parameter), value => value))];
        draft.Result = draft.Result with { Estimate = MoveToBest(draft, schedule) with { Profiles = profiles } };
        draft.GridPoint = draft.Point;
    }

    /// <summary>The maximum-likelihood estimate of a variance is too low where the data say little of it.</summary>
    private static IEnumerable<Warning> UnboundedNoise(ParameterSpace space, IEnumerable<AxisFinding> findings)
    {
        var unbounded = findings.Where(one => one.ReachesLowEnd || one.ReachesHighEnd).Select(one => one.Allowed.Parameter);
        return space.Kernels.NoiseAxes.Select(axis => space.Parameters[axis].Name).Intersect(unbounded).Select(name => new Warning(
            WarningKind.Noise,
            name,
            $"{name} sets the size of a draw's noise, and its interval reaches an end of its range. A fit that cannot tell how large the "
            + $"noise is tends to find too little, and every interval is then too narrow. Fix {name} from what else you know, or share it "
            + "between many regions."));
    }

    private IteratedProblem GroupOf(RegionPlan region) => groups[plan.Groups[region.Index].First.Index]!;

    private IteratedTally TallyOf(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        tallies[GroupOf(region).First.Index].Part<IteratedTally>();

    /// <summary>Moves the draft to the best fit. The loss is that of a few filters, until the method after this one has run more.</summary>
    private EstimateResult MoveToBest(RegionDraft draft, ProfileSchedule schedule)
    {
        var region = draft.Region;
        var tally = TallyOf(region, draft.Tallies);
        draft.Point = tally.PointOf(region)!;
        return new(schedule.Best.Losses[MemberOf(region)], region.Describe(region.ParametersAtFreePoint(draft.Point)))
        {
            Shared = region.Free.SharedNames,
            Starts = tally.Starts.Summarise(schedule.Best.Loss),
        };
    }

    private int MemberOf(RegionPlan region) => GroupOf(region).Whole.Problem.MemberOf(region);

    /// <summary>A derived parameter that the fit cannot move smoothly, such as a whole number, has no profile.</summary>
    private List<GrowingProfile> ProfilesOf(RegionPlan region, ProfileSchedule schedule) =>
    [
        .. GroupOf(region).AxesOf(MemberOf(region)).Select(schedule.ProfileOf)
            .Where(profile => profile.Axis.Place is not null || profile.Points.Count > 1),
    ];

    /// <summary>With the region's own positions, and its own loss plus the rise in that of the group.</summary>
    private NoisyProfile AsSeenBy(RegionPlan region, GrowingProfile profile, RunMessage best)
    {
        var (space, target) = profile.Axis;
        var member = space.Problem.MemberOf(region);
        var points = profile.Points.Select(
            point => new ProfilePoint(point.Place, point.Loss, space.Problem.PositionOf(member, space.PositionOf(point.Coordinates))));
        return new(target.Parameter, [.. points], profile.Smooth, profile.Axis.ValueAt)
        {
            Offset = best.Losses[MemberOf(region)] - best.Loss,
        };
    }

    private IEnumerable<Warning> WarningsOf(RegionDraft draft, StartSummary starts, IEnumerable<GrowingProfile> profiles)
    {
        var search = TallyOf(draft.Region, draft.Tallies).Starts;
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
