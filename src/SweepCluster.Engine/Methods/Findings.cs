using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Turns a method's intervals into what may be said of each free parameter.</summary>
internal static class Findings
{
    /// <summary>Two parameters that the data bound at neither end trade off if their correlation is this strong.</summary>
    private const double TradeOff = 0.8;

    /// <param name="stretches">One for each free parameter, in their order.</param>
    public static AxisFinding[] Of(RegionDraft draft, string basis, IReadOnlyList<Stretch> stretches)
    {
        var unbounded = stretches.Where(one => one.Low.Cause != EndCause.Data && one.High.Cause != EndCause.Data).ToList();

        AxisFinding Find(Stretch stretch, int axis)
        {
            var (range, allowed, low, high, _) = stretch;
            var width = range.From < range.To ? range.PositionOf(allowed.High) - range.PositionOf(allowed.Low) : 1;
            var share = axis < draft.Result.Profiles.Count ? ShareOfAxis(draft.Result.Profiles[axis], allowed) : width;
            var (reachesLow, reachesHigh) = (low.LimitOf == range.Name, high.LimitOf == range.Name);
            var partners = unbounded.Contains(stretch) ? unbounded.Where(other => TradesOff(stretch, other)) : [];
            return new(allowed, basis, share, IsOpen: allowed.Low < allowed.High && width > 0.5 && (reachesLow || reachesHigh))
            {
                Range = new(range.Name, range.From, range.To),
                ReachesLowEnd = reachesLow,
                ReachesHighEnd = reachesHigh,
                LowEnd = low,
                HighEnd = high,
                Partners = [.. partners.Select(other => other.Range.Name)],
            };
        }

        return [.. stretches.Select(Find)];
    }

    /// <summary>An end that the limit of a parameter's range sets. Where the model allows nothing beyond, that is the cause.</summary>
    /// <param name="direction">-1 for the lower limit, or 1.</param>
    public static IntervalEnd AtLimit(RegionDraft draft, FreeParameter range, int direction, EndCause cause)
    {
        var beyond = (direction < 0 ? range.From : range.To) + direction * 1e-6 * (range.To - range.From);
        var mayGoOn = draft.Plan.Model.Parameters[range.Index].Bounds().All(bound => bound.Allows(beyond));
        return new(mayGoOn ? cause : EndCause.Bound, range.Name);
    }

    /// <summary>Ranks show a curved ridge. Positions show one whose points are outnumbered by those around the best fit.</summary>
    private static bool TradesOff(Stretch one, Stretch other)
    {
        static IEnumerable<double> Positions(Stretch stretch) => stretch.Values.Select(stretch.Range.PositionOf);

        return other != one && one.Values.Length > 2 && (Math.Abs(Correlation.Spearman(one.Values, other.Values)) >= TradeOff
            || Math.Abs(Correlation.Pearson(Positions(one), Positions(other))) >= TradeOff);
    }

    private static double ShareOfAxis(Profile profile, Interval allowed)
    {
        var possible = profile.Values.Where((_, i) => double.IsFinite(profile.Losses[i])).ToList();
        return (double)possible.Count(value => value >= allowed.Low && value <= allowed.High) / Math.Max(1, possible.Count);
    }

    /// <summary>The stretch of a parameter's range that a method allows.</summary>
    /// <param name="Values">The parameter's, at some allowed points that are the same for every stretch.</param>
    internal sealed record Stretch(FreeParameter Range, Interval Allowed, IntervalEnd Low, IntervalEnd High, double[] Values);
}
