using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// What the other regions of a group say of the parameters that one shares with them, as minus the log of a calibrated likelihood of its
/// positions. It is a quadratic in the parameters that have slopes, plus a profile of each that has none.
/// </summary>
internal sealed class SharedEvidence
{
    /// <summary>A profile has evenly spaced positions, and more at these distances on each side of the estimate.</summary>
    private const int EvenSteps = 12;

    private static readonly double[] NearDistances = [0, 1.0 / 256, 1.0 / 128, 1.0 / 64, 1.0 / 32, 1.0 / 16];

    private readonly OtherRegions quadratic;
    private readonly Profile[] profiles;

    /// <summary>With V the covariance of the gradient g, and H the curvature, the calibrated ones are HV⁻¹g and HV⁻¹H.</summary>
    private SharedEvidence(OtherRegions others, Profile[] profiles)
    {
        var (gradient, curvature, covariance) = others.Sums;
        var factor = new Cholesky(covariance);
        double[][] solved = [.. gradient.Select((_, axis) => factor.Solve(curvature.Row(axis)))];
        var information = Matrix.Of(gradient.Length, (a, b) => Vectors.Dot(curvature.Row(a), solved[b]));
        quadratic = new(others.Centre, Loss: 0, new(curvature.Times(factor.Solve(gradient)), information, information));
        this.profiles = profiles;
    }

    /// <summary>One for each member of a group.</summary>
    public static SharedEvidence[] Of(Calibration whole)
    {
        var problem = whole.Problem;
        var stepped = Enumerable.Range(0, problem.Common).Where(place => problem.IsStepped[place]);
        var byPlace = stepped.ToDictionary(place => place, place => Walk(whole, place));
        IEnumerable<Profile> ProfilesOf(int member) =>
            from axis in problem.Places[member].Index()
            where byPlace.ContainsKey(axis.Item)
            let points = byPlace[axis.Item]
            select new Profile(axis.Index, [.. points.Select(one => one.Position)], [.. points.Select(one => one.OfOthers[member])]);

        SharedEvidence OfMember(int member) => new(whole.Alone(member).Objective.Others!, [.. ProfilesOf(member)]);
        return [.. Enumerable.Range(0, problem.Members.Count).Select(OfMember)];
    }

    public bool BearsOn(int axis) =>
        quadratic.Sums.Curvature[axis, axis] > 0 || Array.Exists(profiles, one => one.Axis == axis && one.Losses.Any(loss => loss != 0));

    public double LossAt(double[] position) => quadratic.LossAt(position) + profiles.Sum(one => one.LossAt(position[one.Axis]));

    public Block BlockAt(double[] position) => quadratic.BlockAt(position);

    /// <summary>Refits the group at some positions of a parameter, in rising order.</summary>
    private static Point[] Walk(Calibration whole, int place)
    {
        var (objective, estimate) = (whole.Objective, whole.Estimate);
        async Task<Point> At(double position)
        {
            double[] start = [.. estimate.Position];
            start[place] = position;
            var fit = await Descent.Run(objective, await objective.Evaluate(start, withSlopes: true), Effort.Refit);
            if (!fit.IsPossible)
            {
                return new(position, Array.ConvertAll(estimate.Parts, _ => double.PositiveInfinity));
            }

            // The calibrated test says what the whole rise is worth, and the other members' part of it is worth as much in proportion.
            var rise = fit.Loss - estimate.Loss;
            var root = MathNet.Numerics.SpecialFunctions.ErfcInv(Math.Max((await whole.Test(fit)).PValue, 1e-300));
            var worth = rise > 0 ? root * root / rise : 0;
            return new(position, [.. fit.Parts.Zip(estimate.Parts, (moved, best) => worth * (rise - (moved.Loss - best.Loss)))]);
        }

        var near = NearDistances.SelectMany(distance => new[] { estimate.Position[place] - distance, estimate.Position[place] + distance });
        var even = Enumerable.Range(0, EvenSteps + 1).Select(step => (double)step / EvenSteps);
        var positions = near.Concat(even).Where(position => position is >= 0 and <= 1).Distinct().Order();
        return objective.Batcher.Run(() => Batcher.All(positions.Select(At)));
    }

    /// <param name="OfOthers">By member, the calibrated rise in the loss of all the others.</param>
    private sealed record Point(double Position, double[] OfOthers);

    /// <param name="Positions">In rising order, from 0 to 1.</param>
    private sealed record Profile(int Axis, double[] Positions, double[] Losses)
    {
        public double LossAt(double position)
        {
            var found = Array.BinarySearch(Positions, position);
            if (found >= 0)
            {
                return Losses[found];
            }

            var (below, above) = (~found - 1, ~found);
            return double.Lerp(Losses[below], Losses[above], (position - Positions[below]) / (Positions[above] - Positions[below]));
        }
    }
}
