using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Turns the stored profiles of a problem into one member's intervals and profiles. An interval runs from the least value to the
/// greatest among the ends of its own profile and every point that has passed its test.
/// </summary>
internal sealed class RegionIntervals
{
    /// <summary>How many values of an interval are mapped, to find the range of a parameter that follows from it alone.</summary>
    private const int MappedValues = 32;

    /// <summary>An end with a lower score was set by a limit, and not by the test.</summary>
    private const double AtEdge = 0.85;

    private readonly FitProblem problem;
    private readonly int member;
    private readonly RegionPlan region;
    private readonly int[] noiseAxes;
    private readonly Point estimate;
    private readonly Point[] allowed;

    // Every parameter that varies, in the model's order, with the profile that it has or follows.
    private readonly Dictionary<Target, ProfileMessage> all;

    /// <param name="alone">The member's own.</param>
    /// <param name="others">The problem's allowed points that lie on no profile.</param>
    public RegionIntervals(FitProblem problem, int member, EstimateTally tally, Calibration alone, IEnumerable<AllowedMessage> others)
    {
        this.problem = problem;
        this.member = member;
        region = problem.Members[member];
        noiseAxes = alone.NoisePlaces;
        estimate = PointAt(alone.Estimate.Position);
        all = Target.Free(problem, member).Concat(Target.Derived(region, member)).OrderBy(target => target.Parameter)
            .ToDictionary(target => target, target => ProfileOf(target, tally));

        // In a small group every profile moves every member.
        var profiles = problem.IsLarge ? all.Values.Distinct() : tally.Profiles.Values;
        var onProfiles = profiles.SelectMany(profile => profile.Allowed, (profile, point) => PointOf(point, profile));
        allowed = [.. onProfiles, .. others.Select(point => PointOf(point, profile: null))];
    }

    /// <summary>The member's positions at the ends of every interval.</summary>
    public IEnumerable<double[]> Ends => Tests
        .SelectMany(test => Walked.Select(target => EndsOf(target, test)))
        .SelectMany(ends => new[] { ends.Low.Position, ends.High.Position });

    /// <summary>The member's positions at every point that has passed a test.</summary>
    public double[][] Allowed => Array.ConvertAll(allowed, point => point.Position);

    private IEnumerable<Target> Walked => all.Keys.Where(target => !IsMapped(target));

    private IntervalMethod[] Tests =>
        problem.IsLikelihood ? [IntervalMethod.CalibratedProfile, IntervalMethod.ProfileLikelihood] : [IntervalMethod.CalibratedProfile];

    /// <summary>Those of a free parameter's calibrated interval.</summary>
    public (End Low, End High) EndsOf(int axis) => EndsOf(FreeTarget(axis), IntervalMethod.CalibratedProfile);

    /// <summary>The greatest loss at an end of a calibrated profile. It is infinite if the test has set no end.</summary>
    public double WorstLossAtEnds(double level)
    {
        var calibrated = Walked.Where(target => !target.Axes.All(noiseAxes.Contains)).Select(target => all[target]).ToList();
        var isTested = calibrated.Exists(one => NearEnds(one).Any(point => ProfileFitter.ScoreOf(one.PValues[point], level) > AtEdge));
        return isTested ? calibrated.Max(one => NearEnds(one).Max(point => one.Losses[point])) : double.PositiveInfinity;
    }

    public IEnumerable<ProfileIntervals> Intervals(double level) => all.Count == 0
        ? []
        : Tests.Select(test => new ProfileIntervals(test, level, [.. all.Keys.Select(target => IntervalOf(target, test))]));

    /// <param name="offset">What turns a raw loss of the group into one of the member.</param>
    public IEnumerable<ContinuousProfile> Profiles(double offset)
    {
        var least = problem.IsLikelihood ? double.NegativeInfinity : 0;
        foreach (var (target, profile) in all)
        {
            double[] values = [.. profile.Values.Select(value => IsMapped(target) ? Map(target, value) : value)];
            int[] rising = [.. Enumerable.Range(0, values.Length).Where(i => double.IsFinite(values[i])).OrderBy(i => values[i])];
            yield return new(
                region.NameOf(target.Parameter),
                Array.ConvertAll(rising, i => values[i]),
                Array.ConvertAll(rising, i => region.Scale.Report(Math.Max(least, profile.Losses[i] + offset))),
                Array.ConvertAll(rising, i => profile.PValues[i]));
        }
    }

    /// <summary>Which of a profile's points lie nearest to the two ends of its calibrated interval.</summary>
    private static IEnumerable<int> NearEnds(ProfileMessage profile) =>
        profile.Ends.Take(2).Select(end => profile.Values.Index().MinBy(value => Math.Abs(value.Item - end.Value)).Index);

    private Interval IntervalOf(Target target, IntervalMethod test)
    {
        var (low, high) = EndsOf(IsMapped(target) ? FreeTarget(target.Axes[0]) : target, test);
        double[] values = !IsMapped(target) ? [low.Value, high.Value] :
        [
            .. Between(target, low.Value, high.Value).Select(value => Map(target, value))
                .Concat(Passing(target, test).Select(point => point.Parameters[target.Parameter]))
                .Where(value => !double.IsNaN(value)),
            estimate.Parameters[target.Parameter],
        ];
        return new(region.NameOf(target.Parameter), values.Min(), values.Max());
    }

    private (End Low, End High) EndsOf(Target target, IntervalMethod test)
    {
        // A derived parameter that moves by jumps cannot be walked across them, but the ends of the other profiles lie beyond.
        var jumps = target.IsDerived && Array.Exists(target.Axes, axis => problem.IsStepped[problem.Places[member][axis]]);
        var acrossJumps = jumps ? Walked.SelectMany(other => WalkedEnds(other, test)).Select(end => PointAt(end.Position)) : [];
        var seen = Passing(target, test).Concat(acrossJumps).Select(point => point.AsEnd(target));
        var ends = WalkedEnds(target, test).Concat(seen).Where(end => !double.IsNaN(end.Value)).Append(estimate.AsEnd(target)).ToList();
        return (ends.MinBy(end => end.Value)!, ends.MaxBy(end => end.Value)!);
    }

    private IEnumerable<End> WalkedEnds(Target target, IntervalMethod test) => all[target].Ends.Skip(2 * (int)test).Take(2)
        .Select(end => new End(end.Value, target.IsShared ? problem.PositionOf(member, [.. end.Position]) : [.. end.Position]));

    /// <summary>A parameter of the noise has only the plain test. What all members share is not judged by one of them alone.</summary>
    private IEnumerable<Point> Passing(Target target, IntervalMethod test)
    {
        var isCommon = target.Axes.All(axis => problem.Places[member][axis] < problem.Common);
        var points = allowed.Where(point => !(isCommon && IsAlone(point.Profile)));
        if (test == IntervalMethod.ProfileLikelihood || target.Axes.All(noiseAxes.Contains))
        {
            return points.Where(point => point.Tests!.PassesPlain);
        }

        // The calibrated threshold differs from one direction to another, and each profile has its own. So a point from elsewhere
        // must also fit as well as an end of this one, or the laxest direction would set every interval.
        var own = all[target];
        var limit = NearEnds(own).Max(point => own.Losses[point]);
        return points.Where(point => point.Tests!.PassesCalibrated && (ReferenceEquals(point.Profile, own) || point.Tests.Loss <= limit));
    }

    private bool IsAlone(ProfileMessage? profile) => profile is not null && problem.Targets[profile.Target].IsWalkedAlone(problem);

    private ProfileMessage ProfileOf(Target target, EstimateTally tally)
    {
        var parameter = target.IsDerived ? target.Parameter : region.Free.Parameters[target.Axes[0]].Index;
        var isKnown = tally.Profiles.TryGetValue(problem.NumberOf(member, parameter), out var profile);
        Messages.Expect(isKnown, $"The profiles of {region.Name} are incomplete.");
        return profile!;
    }

    private Target FreeTarget(int axis) => all.Keys.First(target => target.Parameter == region.Free.Parameters[axis].Index);

    private bool IsMapped(Target target) => !target.IsDerived && region.Free.Parameters[target.Axes[0]].Index != target.Parameter;

    private Point PointAt(double[] position) => new(position, ModelBounds.ParametersAt(region, position));

    private Point PointOf(AllowedMessage point, ProfileMessage? profile)
    {
        var position = IsAlone(profile) ? [.. point.Position] : Array.ConvertAll(problem.Places[member], place => point.Position[place]);
        return PointAt(position) with { Tests = point, Profile = profile };
    }

    private IEnumerable<double> Between(Target target, double low, double high) =>
        region.Free.Parameters[target.Axes[0]].Listed?.Where(value => value >= low && value <= high)
        ?? Enumerable.Range(0, MappedValues).Select(i => low + (high - low) * i / MappedValues).Append(high);

    private double Map(Target target, double value)
    {
        var values = region.Free.ValuesAt(estimate.Position);
        values[target.Axes[0]] = value;
        return region.ParametersAtFreePoint(values)[target.Parameter];
    }

    /// <param name="Position">The member's, in the fit nearest to the end.</param>
    internal sealed record End(double Value, double[] Position);

    /// <param name="Parameters">The value of each, in the model's order.</param>
    /// <param name="Profile">The one that it lies on, if any.</param>
    private sealed record Point(double[] Position, double[] Parameters, AllowedMessage? Tests = null, ProfileMessage? Profile = null)
    {
        public End AsEnd(Target target) => new(Parameters[target.Parameter], Position);
    }
}
