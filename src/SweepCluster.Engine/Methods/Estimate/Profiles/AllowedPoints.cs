using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Finds the points that a run has seen to fit, apart from those of its profiles: other optima, and the grid's profiles.</summary>
internal static class AllowedPoints
{
    /// <summary>How many get the calibrated test, which takes a simulation. The plain one needs only the loss.</summary>
    private const int MostTested = 48;

    public static AllowedMessage Describe(ProfilePoint point) => new()
    {
        Position = { point.Fit.Position },
        Loss = point.Fit.Loss,
        PassesCalibrated = point.Scores[0] <= 1,
        PassesPlain = point.Scores is [_, <= 1],
    };

    public static AllowedMessage[] Find(Calibration whole, EstimateTally tally, IReadOnlyList<RegionTally> tallies, double level)
    {
        var problem = whole.Problem;
        var profiles = tally.Profiles.Values;
        var plainLimit = problem.IsLikelihood ? whole.Estimate.Loss + ChiSquared.InvCDF(1, level) / 2 : double.NegativeInfinity;
        var worstAllowed = profiles.SelectMany(profile => profile.Losses.Where((_, i) => profile.PValues[i] >= 1 - level))
            .Append(plainLimit)
            .Max();
        var known = tally.Optima.Where(optimum => optimum.Loss <= worstAllowed)
            .Select(optimum => new Known([.. optimum.Position], optimum.Loss))
            .Concat(OnGrid(problem, tallies, worstAllowed))
            .ToList();

        // Only a point that lies outside some free parameter's interval is worth a test.
        var walked = profiles.Where(profile => !problem.Targets[profile.Target].IsDerived).ToList();
        bool IsOutside(Known point) => walked.Exists(profile =>
        {
            var target = problem.Targets[profile.Target];
            var place = problem.Places[target.Member][target.Axes[0]];
            var value = problem.Parameters[place].ValueAt(point.Position[place]);
            return value < profile.Ends[0].Value || value > profile.Ends[1].Value;
        });

        async Task<Rival> Test(Known point) => await whole.Test(await whole.Objective.Evaluate(point.Position, withSlopes: false));
        var outside = known.Where(IsOutside).OrderBy(point => point.Loss).Take(MostTested);
        var tested = whole.Objective.Batcher.Run(() => Batcher.All(outside.Select(Test)));
        return
        [
            .. tested.Where(rival => rival.PValue >= 1 - level)
                .Select(rival => new AllowedMessage { Position = { rival.Fit.Position }, Loss = rival.Fit.Loss, PassesCalibrated = true }),
            .. known.Where(point => point.Loss <= plainLimit)
                .Select(point => new AllowedMessage { Position = { point.Position }, Loss = point.Loss, PassesPlain = true }),
        ];
    }

    /// <summary>The best point at each value of each axis. That of one region is no point of a whole group.</summary>
    private static IEnumerable<Known> OnGrid(FitProblem problem, IReadOnlyList<RegionTally> tallies, double worstLoss) =>
        problem.Members is [var region] && tallies[region.Index].Profiles is { } best
            ? Enumerable.Range(0, region.Grid.Entries)
                .Where(entry => best.Losses[entry] <= worstLoss)
                .DistinctBy(best.PointOf)
                .Select(entry => new Known(region.Free.PositionOf(region.FreePointAt(best.PointOf(entry))), best.Losses[entry]))
            : [];

    private sealed record Known(double[] Position, double Loss);
}
