using SweepCluster.Engine.Fitting;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Walks from the estimate to one side until every test has failed, and finds where each last held.</summary>
/// <param name="direction">-1 or 1.</param>
/// <param name="givesUp">Whether to stop once a better fit than the estimate has turned up, since the walk will then be done again.</param>
internal sealed class ProfileSide(ProfileFitter fitter, int direction, bool givesUp)
{
    private const int MostFits = 80;
    private const int MostRefinements = 8;
    private const int MostRivals = 8;

    /// <summary>A walk goes a little past the end of its widest interval, so that the end lies between two of its points.</summary>
    private const double LastScore = 1.2;

    /// <summary>How near to 1 a score must be for its point to count as an end.</summary>
    private const double Precision = 2e-3;

    // Outward from the estimate, which is the first.
    private readonly List<ProfilePoint> points = [fitter.Estimate];
    private bool ranOutOfFits;

    /// <summary>Without the estimate.</summary>
    public IEnumerable<ProfilePoint> Points => points.Skip(1);

    /// <summary>For each kind of interval, where it ends and the fit nearest to that.</summary>
    public List<(double At, Fit Fit)> Ends { get; } = [];

    public bool HasGivenUp => givesUp && fitter.Better is not null;

    public async Task Walk()
    {
        var firstStride = fitter.FirstStride();
        await March(firstStride);
        var tests = Enumerable.Range(0, fitter.Estimate.Scores.Length);
        foreach (var test in tests)
        {
            await MarchFromOtherBasin(test, firstStride);
        }

        foreach (var test in tests)
        {
            Ends.Add(await FindEnd(test));
        }
    }

    /// <summary>Where the score reaches 1. On a parabola the score is a straight line.</summary>
    private static double Crossing(ProfilePoint inner, ProfilePoint outer, int test) =>
        inner.At + (outer.At - inner.At) * (1 - inner.Scores[test]) / (outer.Scores[test] - inner.Scores[test]);

    private bool IsBeyond(ProfilePoint point, ProfilePoint other) => direction * (point.At - other.At) > 0;

    private int LastHeld(int test) => Math.Max(0, points.FindLastIndex(point => point.Scores[test] <= 1));

    /// <summary>Goes on from the outermost point: choose a goal, fit there, and keep the fit or try a shorter stride.</summary>
    private async Task March(double firstStride)
    {
        var stride = new Stride(fitter, direction, firstStride);
        for (var fits = 0; points[^1].Scores.Min() < LastScore && !HasGivenUp; fits++)
        {
            var last = points[^1];
            ranOutOfFits = fits == MostFits;
            if (ranOutOfFits || stride.GoalFrom(last.At) is not { } goal)
            {
                return;
            }

            var next = await fitter.Move(last, goal);
            var outcome = stride.Adapt(last, goal, next);
            if (outcome != StrideOutcome.Retry && IsBeyond(next, last))
            {
                points.Add(next);
            }

            if (outcome == StrideOutcome.Blocked)
            {
                return;
            }
        }
    }

    /// <summary>A rival that passes a test beyond where the walk saw it fail lies in another basin. The walk goes on there.</summary>
    private async Task MarchFromOtherBasin(int test, double firstStride)
    {
        bool Widens(ProfilePoint point) => point.Scores[test] <= 1 && IsBeyond(point, points[LastHeld(test)]);
        foreach (var rival in fitter.Rivals.Where(Widens).OrderByDescending(rival => direction * rival.At).Take(MostRivals))
        {
            var settled = await fitter.Settle(rival, firstStride);
            if (Widens(settled))
            {
                // What failed further out was fitted in the first basin, and may pass in this one.
                points.RemoveAll(point => !IsBeyond(settled, point) && point.Scores.Min() > 1);
                points.Insert(points.FindLastIndex(point => IsBeyond(settled, point)) + 1, settled);
                await March(firstStride);
                return;
            }
        }
    }

    private async Task<(double At, Fit Fit)> FindEnd(int test)
    {
        if (LastHeld(test) == points.Count - 1)
        {
            // A walk that ran out of fits has ruled nothing out.
            return (ranOutOfFits && fitter.Free is not null ? Stride.EdgeToward(direction) : points[^1].At, points[^1].Fit);
        }

        await Refine(test);
        var (inner, outer) = (points[LastHeld(test)], points[LastHeld(test) + 1]);
        var nearest = outer.Scores[test] - 1 < 1 - inner.Scores[test] ? outer : inner;
        return fitter.IsStepped ? (inner.At, inner.Fit) : (Crossing(inner, outer, test), nearest.Fit);
    }

    /// <summary>Fits between the last point that passes a test and the next, until one of the two is near enough to the end.</summary>
    private async Task Refine(int test)
    {
        for (var refinement = 0; refinement < MostRefinements && !HasGivenUp; refinement++)
        {
            var held = LastHeld(test);
            var (inner, outer) = (points[held], points[held + 1]);
            var goal = fitter.IsStepped ? fitter.Free!.Nearest((inner.At + outer.At) / 2) : Crossing(inner, outer, test);
            var isFound = fitter.IsStepped
                ? fitter.IsFinest(Math.Abs(outer.At - inner.At))
                : Math.Min(1 - inner.Scores[test], outer.Scores[test] - 1) < (refinement == 0 ? Precision : 10 * Precision);
            if (isFound || goal == inner.At)
            {
                return;
            }

            var between = await fitter.Move(inner, goal);
            if (!IsBeyond(between, inner) || !IsBeyond(outer, between))
            {
                return;
            }

            points.Insert(held + 1, between);
        }
    }
}
