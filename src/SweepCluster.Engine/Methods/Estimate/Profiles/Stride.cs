namespace SweepCluster.Engine.Methods.Estimate;

internal enum StrideOutcome
{
    Taken,

    /// <summary>It is to be tried again from the same point, and has been shortened.</summary>
    Retry,

    /// <summary>The parameter can go no further: the ranges of others, or the model's constraints, do not let it.</summary>
    Blocked,
}

/// <summary>The step rule of a profile's walk. It aims for the same rise in the score at every stride.</summary>
/// <param name="direction">-1 or 1.</param>
internal sealed class Stride(ProfileFitter fitter, int direction, double length)
{
    /// <summary>The rise that it aims for. A stride that gives over twice as much is taken again.</summary>
    private const double Pace = 0.36;

    /// <summary>As a share of a free parameter's range.</summary>
    private const double Longest = 0.2;

    /// <summary>A fit that covers less than this share of its stride is stuck.</summary>
    private const double LeastProgress = 0.1;

    private const int MostRetries = 5;

    // The least and the most that a length is multiplied by.
    private static readonly (double Least, double Most) AfterSuccess = (0.5, 4);
    private static readonly (double Least, double Most) AfterOvershoot = (0.1, 0.5);
    private static readonly (double Least, double Most) AfterSticking = (0.2, 0.2);

    private int retries;

    public static double EdgeToward(int direction) => direction < 0 ? 0 : 1;

    /// <summary>Null where there is nowhere to go, as at the end of a range.</summary>
    public double? GoalFrom(double at)
    {
        var goal = at + direction * length;
        if (fitter.Free is { } free)
        {
            var stride = Math.Max(Math.Min(length, Longest), fitter.Finest);
            var room = Math.Abs(EdgeToward(direction) - at);

            // A penalty must pull past the end of the range to get all the way there.
            var pulled = stride < 0.8 * room ? stride : 1.2 * room + 1e-9;
            goal = room == 0 ? at : fitter.IsStepped ? free.Nearest(at + direction * stride) : at + direction * pulled;
        }

        return goal == at ? null : goal;
    }

    /// <summary>Judges the fit that a stride has led to, and sets the length of the next.</summary>
    public StrideOutcome Adapt(ProfilePoint last, double goal, ProfilePoint next)
    {
        var tried = Math.Abs(goal - last.At);
        var progress = direction * (next.At - last.At);
        var rise = RiseOfScore(last, next);
        var isStuck = !(progress > LeastProgress * tried);
        double Factor((double Least, double Most) limits) => Math.Clamp(Pace / Math.Max(rise, 1e-9), limits.Least, limits.Most);
        if ((isStuck || rise > 2 * Pace) && retries < MostRetries && !fitter.IsFinest(tried))
        {
            // A shorter stride seldom frees a stuck fit, so that counts twice.
            retries += isStuck ? 2 : 1;
            length = tried * Factor(isStuck ? AfterSticking : AfterOvershoot);
            return StrideOutcome.Retry;
        }

        retries = 0;
        length = progress * Factor(AfterSuccess);
        return isStuck ? StrideOutcome.Blocked : StrideOutcome.Taken;
    }

    /// <summary>The greatest rise among the tests that still hold, or once none does, the least.</summary>
    private static double RiseOfScore(ProfilePoint last, ProfilePoint next)
    {
        double[] rises = [.. next.Scores.Zip(last.Scores, (after, before) => after - before)];
        return rises.Where((_, test) => last.Scores[test] <= 1).DefaultIfEmpty(Math.Min(rises.Min(), Pace)).Max();
    }
}
