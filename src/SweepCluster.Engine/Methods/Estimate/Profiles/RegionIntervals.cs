using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Turns the stored profiles of a problem into one member's intervals and profiles.</summary>
internal sealed class RegionIntervals
{
    /// <summary>How many values of an interval are mapped, to find the range of a parameter that follows from it alone.</summary>
    private const int MappedValues = 32;

    private readonly FitProblem problem;
    private readonly int member;
    private readonly RegionPlan region;
    private readonly double[] estimate;
    private readonly (Target Target, ProfileMessage Profile)[] walked;

    // Every parameter that varies, in the model's order, with the profile that it has or follows.
    private readonly (Target Target, ProfileMessage Profile)[] all;

    /// <param name="estimate">The member's own position.</param>
    public RegionIntervals(FitProblem problem, int member, EstimateTally tally, double[] estimate)
    {
        this.problem = problem;
        this.member = member;
        this.estimate = estimate;
        region = problem.Members[member];
        var targets = Target.Free(problem, member).Concat(Target.Derived(region, member)).OrderBy(target => target.Parameter);
        all = [.. targets.Select(target => (target, ProfileOf(target, tally)))];
        walked = Array.FindAll(all, one => !IsMapped(one.Target));
    }

    /// <summary>The member's positions at the low and the high end of each walked parameter's calibrated interval.</summary>
    public IEnumerable<(Target Target, double[] Low, double[] High)> Ends =>
        walked.Select(one => (one.Target, PositionAt(one.Target, one.Profile.Ends[0]), PositionAt(one.Target, one.Profile.Ends[1])));

    public IEnumerable<ProfileIntervals> Intervals(double level)
    {
        IntervalMethod[] methods = problem.IsLikelihood
            ? [IntervalMethod.CalibratedProfile, IntervalMethod.ProfileLikelihood]
            : [IntervalMethod.CalibratedProfile];
        return all.Length == 0 ? [] : methods.Select((method, test) => new ProfileIntervals(method, level, IntervalsBy(test)));
    }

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

    private Interval[] IntervalsBy(int test)
    {
        EndMessage[] EndsOf(ProfileMessage profile) => [profile.Ends[2 * test], profile.Ends[2 * test + 1]];
        var atEstimate = ParametersAt(estimate);

        // These fits lie on the edge of what the test allows. They matter where a derived parameter moves only by jumps.
        double[][] atEnds = [.. walked.SelectMany(one => EndsOf(one.Profile).Select(end => ParametersAt(PositionAt(one.Target, end))))];
        Interval IntervalOf(Target target, ProfileMessage profile)
        {
            var ends = Array.ConvertAll(EndsOf(profile), end => end.Value);
            var values = IsMapped(target) ? Between(target, ends[0], ends[1]).Select(value => Map(target, value)) : ends;
            if (target.IsDerived && Array.Exists(target.Axes, axis => problem.IsStepped[problem.Places[member][axis]]))
            {
                values = values.Concat(atEnds.Select(parameters => parameters[target.Parameter]));
            }

            double[] known = [.. values.Where(value => !double.IsNaN(value)).Append(atEstimate[target.Parameter])];
            return new(region.NameOf(target.Parameter), known.Min(), known.Max());
        }

        return Array.ConvertAll(all, one => IntervalOf(one.Target, one.Profile));
    }

    private ProfileMessage ProfileOf(Target target, EstimateTally tally)
    {
        var parameter = target.IsDerived ? target.Parameter : region.Free.Parameters[target.Axes[0]].Index;
        var isKnown = tally.Profiles.TryGetValue(problem.NumberOf(member, parameter), out var profile);
        Messages.Expect(isKnown, $"The profiles of {region.Name} are incomplete.");
        return profile!;
    }

    private bool IsMapped(Target target) => !target.IsDerived && region.Free.Parameters[target.Axes[0]].Index != target.Parameter;

    private double[] PositionAt(Target target, EndMessage end) =>
        target.IsShared ? problem.PositionOf(member, [.. end.Position]) : [.. end.Position];

    private double[] ParametersAt(double[] position) => region.Free.Kernels.ParametersAt(region.Inputs, region.Free.ValuesAt(position));

    private IEnumerable<double> Between(Target target, double low, double high) =>
        region.Free.Parameters[target.Axes[0]].Listed?.Where(value => value >= low && value <= high)
        ?? Enumerable.Range(0, MappedValues).Select(i => low + (high - low) * i / MappedValues).Append(high);

    private double Map(Target target, double value)
    {
        var values = region.Free.ValuesAt(estimate);
        values[target.Axes[0]] = value;
        return region.Free.Kernels.ParametersAt(region.Inputs, values)[target.Parameter];
    }
}
