using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// The least loss of all members but one, as a quadratic in the shared parameters. Many regions pin those down so closely that little is
/// lost, and a profile of one region's own parameter then costs the same, and has the same noise, however many others there are.
/// </summary>
/// <param name="Places">Of the shared parameters in the one member's points.</param>
/// <param name="Covariance">The inverse of the quadratic's curvature.</param>
/// <param name="Skews">From -1 to 1 for each parameter: its deviation is 1 + skew times as large above the centre, 1 - skew below.</param>
internal sealed record OtherMembers(int[] Places, double[] Centre, Matrix Covariance, double[] Skews)
{
    /// <summary>The most of what is known of the shared parameters that is put down to the one member.</summary>
    private const double MostOwnShare = 0.8;

    /// <summary>A profile's least is noisy, and a limit may cut one arm short, so no more skew than this is believed.</summary>
    private const double MostSkew = 0.25;

    public static OtherMembers Of(SearchSpace alone, RunTaskMessage task) =>
        new(SharedPlaces(alone), [.. task.OthersCentre], Perturbations.Unpack(task.OthersCovariance), [.. task.OthersSkews]);

    /// <summary>The whole group's quadratic has the widths of the shared profiles. The member's own part along them is taken out.</summary>
    /// <param name="shared">The profile of each shared parameter that the member has, in the member's order.</param>
    /// <param name="steps">The whole group's, which give the correlations.</param>
    public static OtherMembers Without(int member, SearchSpace alone, GrowingProfile[] shared, Matrix steps)
    {
        var best = Array.ConvertAll(shared, profile => profile.Points[0].Place);
        var errors = Array.ConvertAll(shared, profile => StandardError(profile.Smooth));
        LocalQuadratic[] own = [.. shared.Select((profile, i) => OwnLoss(profile, member, best[i], reach: 6 * errors[i]))];
        var others = 1 - Math.Clamp(own.Select((loss, i) => loss.Curvature * errors[i] * errors[i]).Average(), 0, MostOwnShare);

        // At the best fit the others' slope cancels the member's own.
        double[] centre = [.. own.Select((loss, i) => best[i] + Math.Clamp(loss.Slope * errors[i], -2, 2) * errors[i] / others)];
        var part = steps.Part(Array.ConvertAll(shared, profile => profile.Axis.Place!.Value));
        double CovarianceOf(int a, int b) => part[a, b] / Math.Sqrt(part[a, a] * part[b, b]) * errors[a] * errors[b] / others;
        return new(SharedPlaces(alone), centre, Matrix.Of(shared.Length, CovarianceOf), [.. shared.Select(one => SkewOf(one.Smooth))]);
    }

    public static int[] SharedPlaces(SearchSpace alone) =>
        [.. Enumerable.Range(0, alone.Size).Where(place => alone.Problem.Parameters[place].IsShared)];

    public double LossAt(double[] point)
    {
        var gap = Vectors.Minus(Vectors.Pick(point, Places), Centre);
        return Vectors.Dot(gap, new Cholesky(CovarianceAt(point)).Solve(gap)) / 2;
    }

    /// <summary>What a pass through the others' data would make of particles around a point: the update of a Kalman filter.</summary>
    public PassMoments Pass(double[] point, Matrix steps)
    {
        var before = steps.Part(Places);
        var sum = new Cholesky(before.Plus(CovarianceAt(point)));
        var shift = before.Times(sum.Solve(Vectors.Minus(Centre, Vectors.Pick(point, Places))));
        double SpreadOf(int a, int b) => before[a, b] - Vectors.Dot(before.Row(a), sum.Solve(before.Row(b)));
        return new(0, shift, Matrix.Of(Places.Length, SpreadOf));
    }

    /// <summary>With its skew, it gives the longer arm of the interval.</summary>
    private static double StandardError(AdjustedProfile profile)
    {
        var longer = Math.Max(profile.Best - profile.Low.Place, profile.High.Place - profile.Best);
        return Math.Max(1e-9, longer / (1 + Math.Abs(SkewOf(profile))) / Math.Sqrt(2 * profile.PlainRise));
    }

    private static double SkewOf(AdjustedProfile profile)
    {
        var (low, high) = (profile.Low.Place, profile.High.Place);
        return low < high ? Math.Clamp((high + low - 2 * profile.Best) / (high - low), -MostSkew, MostSkew) : 0;
    }

    private static LocalQuadratic OwnLoss(GrowingProfile profile, int member, double centre, double reach)
    {
        var used = profile.Points.Where((_, i) => profile.Smooth.Uses(i)).ToList();
        return new([.. used.Select(point => point.Place)], [.. used.Select(point => point.Losses[member])], centre, reach);
    }

    private Matrix CovarianceAt(double[] point)
    {
        double[] scales = [.. Places.Select((place, i) => 1 + (point[place] < Centre[i] ? -Skews[i] : Skews[i]))];
        return Matrix.Of(Places.Length, (a, b) => scales[a] * Covariance[a, b] * scales[b]);
    }
}
