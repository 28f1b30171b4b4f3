using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Fitting;

/// <summary>Turns the noisy profiles of one region's parameters into its intervals, with what set their ends.</summary>
/// <param name="profiles">One for each free parameter, and for any that are derived from two or more.</param>
internal sealed class AdjustedIntervals(RegionDraft draft, IReadOnlyList<NoisyProfile> profiles)
{
    /// <summary>How many values of an interval are mapped, to find the range of a parameter that follows from it alone.</summary>
    private const int MappedValues = 32;

    /// <summary>Another parameter's limit sets an end if that parameter crosses this share of its own interval on the way there.</summary>
    private const double Material = 1.0 / 3;

    /// <summary>A limit is in the way if it is met within this share of an interval's width.</summary>
    private const double Near = 0.04;

    private readonly RegionPlan region = draft.Region;

    /// <summary>The estimate, which is at the draft's point, with its intervals, profiles and findings.</summary>
    public EstimateResult AddTo(EstimateResult estimate)
    {
        var level = draft.Job.Fit.Level;
        var mapped = Target.Derived(region, member: 0).Where(target => !target.IsDerived);
        (int Parameter, Interval Interval, ContinuousProfile Profile)[] all =
        [
            .. profiles.Select(one => (one.Parameter, IntervalOf(one), one.Describe(region.NameOf(one.Parameter), value => value))),
            .. mapped.Select(Follow),
        ];
        Array.Sort(all, (a, b) => a.Parameter.CompareTo(b.Parameter));
        var allowed = profiles.SelectMany(profile => profile.Allowed).Select(point => region.Free.ValuesAt(point.Position)).ToList();
        var stretches = region.Free.Parameters.Select((free, axis) => new Findings.Stretch(
            free, IntervalOf(OfAxis(axis)), CauseOf(axis, -1), CauseOf(axis, 1), [.. allowed.Select(point => point[axis])]));
        return estimate with
        {
            Intervals = [new(IntervalMethod.MonteCarloProfile, level, [.. all.Select(one => one.Interval)])],
            Profiles = [.. all.Select(one => one.Profile)],
            Findings = Findings.Of(draft, $"{100 * level:G4} % Monte Carlo adjusted profile interval", [.. stretches]),
        };
    }

    private NoisyProfile OfAxis(int axis) => profiles.First(one => one.Parameter == region.Free.Parameters[axis].Index);

    /// <summary>It holds the estimate. Of a list, it holds the listed values that lie within the ends.</summary>
    private Interval IntervalOf(NoisyProfile profile)
    {
        var (low, high) = (profile.ValueAt(profile.Smooth.Low.Place), profile.ValueAt(profile.Smooth.High.Place));
        double[] values = [region.ParametersAtFreePoint(draft.Point)[profile.Parameter], .. Between(profile.Parameter, low, high)];
        return new(region.NameOf(profile.Parameter), values.Min(), values.Max());
    }

    private IEnumerable<double> Between(int parameter, double low, double high) =>
        region.Free.Parameters.FirstOrDefault(free => free.Index == parameter)?.Listed?.Where(value => value >= low && value <= high)
        ?? Enumerable.Range(0, MappedValues).Select(i => low + (high - low) * i / MappedValues).Append(high);

    /// <summary>A parameter that follows from one free parameter has that one's profile.</summary>
    private (int, Interval, ContinuousProfile) Follow(Target target)
    {
        var axis = target.Axes[0];
        double Map(double value) =>
            region.ParametersAtFreePoint([.. draft.Point[..axis], value, .. draft.Point[(axis + 1)..]])[target.Parameter];

        var (name, profile) = (region.NameOf(target.Parameter), OfAxis(axis));
        var (_, low, high) = IntervalOf(profile);
        var values = Between(profile.Parameter, low, high).Append(draft.Point[axis]).Select(Map).Where(value => !double.IsNaN(value))
            .DefaultIfEmpty(double.NaN).ToList();
        return (target.Parameter, new(name, values.Min(), values.Max()), profile.Describe(name, Map));
    }

    private double WidthOf(int axis)
    {
        var (free, interval) = (region.Free.Parameters[axis], IntervalOf(OfAxis(axis)));
        return free.From < free.To ? free.PositionOf(interval.High) - free.PositionOf(interval.Low) : 0;
    }

    private IntervalEnd CauseOf(int axis, int direction)
    {
        var (free, profile) = (region.Free.Parameters[axis], OfAxis(axis));
        var interval = IntervalOf(profile);
        if (direction < 0 ? interval.Low <= free.From : interval.High >= free.To)
        {
            return Findings.AtLimit(draft, free, direction, EndCause.Range);
        }

        var around = profile.Around(direction);
        var broken = around.SelectMany(point => Enumerable.Range(0, point.Length).SelectMany(other => new[] { -Near, Near }
            .Select(step => ModelBounds.Moved(point, other, step * WidthOf(other)))
            .SelectMany(near => ModelBounds.BrokenAt(region, near))));
        if (broken.FirstOrDefault() is { } constraint)
        {
            return new(EndCause.Bound, constraint.Subject);
        }

        var opposite = profile.Around(-direction)[0];
        var limits =
            from other in Enumerable.Range(0, opposite.Length)
            from limit in Enumerable.Range(0, 2)
            where other != axis && Math.Abs(opposite[other] - limit) > Material * WidthOf(other)
            where around.Any(point => Math.Abs(point[other] - limit) <= Near * WidthOf(other))
            let its = IntervalOf(OfAxis(other))
            where region.Free.Parameters[other].ValueAt(limit) == (limit == 0 ? its.Low : its.High)
            orderby Math.Abs(opposite[other] - limit) descending
            select Findings.AtLimit(draft, region.Free.Parameters[other], limit == 0 ? -1 : 1, EndCause.Range);
        return limits.FirstOrDefault() ?? IntervalEnd.Data;
    }
}
