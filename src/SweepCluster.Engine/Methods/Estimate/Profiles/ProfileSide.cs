namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Walks from the estimate to one side until every test has failed, and finds where each last held.</summary>
/// <param name="direction">-1 or 1.</param>
/// <param name="givesUp">Whether to stop once a better fit than the estimate has turned up, since the walk will then be done again.</param>
internal sealed class ProfileSide(ProfileFitter fitter, int direction, bool givesUp)
{
    private const int MostFits = 80;
    private const int MostShortenings = 5;
    private const int MostRefinements = 8;
    private const int MostRivals = 8;

    /// <summary>The rise in the score that a stride aims for. A stride that gives over twice as much is taken again, shorter.</summary>
    private const double Pace = 0.36;

    private const double LastScore = 1.2;
    private const double Precision = 2e-3;

    /// <summary>As a share of a free parameter's range.</summary>
    private const double LongestStride = 0.2;

    // Outward from the estimate, which is the first.
    private readonly List<ProfilePoint> points = [fitter.Estimate];
    private bool ranOut;

    /// <summary>Without the estimate.</summary>
    public IEnumerable<ProfilePoint> Points => points.Skip(1);

    /// <summary>For each kind of interval, where it ends and the fit nearest to that.</summary>
    public List<(double At, Fit Fit)> Ends { get; } = [];

    private bool IsVain => givesUp && fitter.Better is not null;

    private double Edge => direction < 0 ? 0 : 1;

    private double Finest => fitter.IsStepped ? Optimiser.FinestJumpOf(fitter.Free!) : 0;

    /// <summary>A rival that passes a test beyond where the walk saw it fail widens the interval.</summary>
    public async Task<ProfileSide> Walk(double firstStride)
    {
        await March(firstStride);
        int[] tests = [.. Enumerable.Range(0, fitter.Estimate.Scores.Length)];
        bool Widens(ProfilePoint point) => tests.Any(test => point.Scores[test] <= 1 && IsBeyond(point, points[LastHeld(test)]));
        foreach (var rival in fitter.Rivals.Where(Widens).OrderByDescending(rival => direction * rival.At).Take(MostRivals))
        {
            if (await fitter.Settle(rival, firstStride) is var settled && Widens(settled))
            {
                points.RemoveAll(point => !IsBeyond(settled, point));
                points.Add(settled);
                await March(firstStride);
                break;
            }
        }

        foreach (var test in tests)
        {
            Ends.Add(await FindEnd(test));
        }

        return this;
    }

    private bool IsBeyond(ProfilePoint point, ProfilePoint other) => direction * (point.At - other.At) > 0;

    private int LastHeld(int test) => Math.Max(0, points.FindLastIndex(point => point.Scores[test] <= 1));

    private async Task March(double stride)
    {
        var shortenings = 0;
        for (var fits = 0; points[^1].Scores.Min() < LastScore && !IsVain; fits++)
        {
            var last = points[^1];
            var goal = GoalFrom(last.At, stride);
            ranOut = fits == MostFits;
            if (ranOut || goal == last.At || (fitter.Free is not null && last.At == Edge))
            {
                return;
            }

            var next = await fitter.Move(last, goal);
            stride = Math.Abs(goal - last.At);
            var progress = direction * (next.At - last.At);
            var rise = RiseOfScore(last, next);
            var isStuck = !(progress > 0.1 * stride);
            if ((isStuck || rise > 2 * Pace) && shortenings < MostShortenings && stride > 1.5 * Finest)
            {
                shortenings += isStuck ? 2 : 1;
                stride *= isStuck ? 0.2 : Math.Clamp(Pace / rise, 0.1, 0.5);
                continue;
            }

            if (progress > 0)
            {
                points.Add(next);
            }

            // The parameter can go no further: the ranges of others, or the model's constraints, do not let it.
            if (isStuck)
            {
                return;
            }

            shortenings = 0;
            stride = progress * Math.Clamp(Pace / Math.Max(rise, 1e-9), 0.5, 4);
        }
    }

    /// <summary>The greatest rise among the tests that still hold, or once none does, the least.</summary>
    private static double RiseOfScore(ProfilePoint last, ProfilePoint next)
    {
        double[] rises = [.. next.Scores.Zip(last.Scores, (after, before) => after - before)];
        return rises.Where((_, test) => last.Scores[test] <= 1).DefaultIfEmpty(Math.Min(rises.Min(), Pace)).Max();
    }

    private double GoalFrom(double at, double stride)
    {
        if (fitter.Free is not { } free)
        {
            return at + direction * stride;
        }

        stride = Math.Max(Math.Min(stride, LongestStride), Finest);
        if (fitter.IsStepped)
        {
            return free.Nearest(at + direction * stride);
        }

        // A spring must pull past the end of the range to get all the way there.
        var room = Math.Abs(Edge - at);
        return at + direction * (stride < 0.8 * room ? stride : 1.2 * room + 1e-9);
    }

    private async Task<(double At, Fit Fit)> FindEnd(int test)
    {
        var held = LastHeld(test);
        if (held == points.Count - 1)
        {
            // A walk that ran out of fits has ruled nothing out.
            return (ranOut && fitter.Free is not null ? Edge : points[held].At, points[held].Fit);
        }

        for (var refinement = 0; refinement < MostRefinements && !IsVain; refinement++)
        {
            var inner = points[held];
            var outer = points[held + 1];
            var goal = fitter.IsStepped ? fitter.Free!.Nearest((inner.At + outer.At) / 2) : Crossing(inner, outer, test);
            var isFound = fitter.IsStepped
                ? Math.Abs(outer.At - inner.At) < 1.5 * Finest
                : Math.Min(1 - inner.Scores[test], outer.Scores[test] - 1) < (refinement == 0 ? Precision : 10 * Precision);
            if (isFound
                || goal == inner.At
                || await fitter.Move(inner, goal) is var between && !(IsBeyond(between, inner) && IsBeyond(outer, between)))
            {
                break;
            }

            points.Insert(held + 1, between);
            held = LastHeld(test);
        }

        var (before, after) = (points[held], points[held + 1]);
        if (fitter.IsStepped)
        {
            return (before.At, before.Fit);
        }

        return (Crossing(before, after, test), after.Scores[test] - 1 < 1 - before.Scores[test] ? after.Fit : before.Fit);
    }

    /// <summary>Where the score reaches 1. On a parabola the score is a straight line.</summary>
    private static double Crossing(ProfilePoint inner, ProfilePoint outer, int test) =>
        inner.At + (outer.At - inner.At) * (1 - inner.Scores[test]) / (outer.Scores[test] - inner.Scores[test]);
}
