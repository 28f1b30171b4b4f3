using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>A parameter that gets a profile, as a place along it for each point of a space.</summary>
/// <param name="Space">The whole group's, or where the others are left out, that of the one member.</param>
/// <param name="Target">In that space's problem.</param>
internal sealed record ProfileAxis(SearchSpace Space, Target Target)
{
    private const double DifferenceStep = 1e-6;
    private const int MostNewtonSteps = 30;

    /// <summary>Which of a point's coordinates it is. Null for a derived parameter.</summary>
    public int? Place => Target.IsDerived ? null : Space.Problem.Places[Target.Member][Target.Axes[0]];

    public double Spacing => Place is { } place ? Space.Coordinates[place].Spacing : 0;

    /// <summary>A derived parameter's place is its log if it seems never to be negative, and else its value.</summary>
    private bool IsLog { get; } = Target.IsDerived && Enumerable.Range(0, 64).Select(i => new RandomStream(0).Branch(i))
        .All(random => !(Derive(Space, Target, [.. Space.Coordinates.Select(_ => random.NextDouble())]) <= 0));

    public double At(double[] point)
    {
        if (Place is { } place)
        {
            return Space.Coordinates[place].Nearest(point[place]);
        }

        // One that is 0 at a limit is put far below any other, where a profile can still be drawn to it.
        var value = Derive(Space, Target, point);
        return IsLog ? Math.Log(Math.Clamp(value, 1e-300, 1e300)) : value;
    }

    public double ValueAt(double along) => Place switch
    {
        { } place => Space.Coordinates[place].SmoothValueAt(along),
        null => IsLog ? Math.Exp(along) : along,
    };

    /// <summary>The nearest place that it can have, as far as is known without a search.</summary>
    public double Nearest(double along) => Place is { } place ? Space.Coordinates[place].Nearest(along) : along;

    public double[] GradientAt(double[] point)
    {
        var gradient = new double[point.Length];
        foreach (var place in Target.Axes.Select(axis => Space.Problem.Places[Target.Member][axis]))
        {
            var step = point[place] < 0.5 ? DifferenceStep : -DifferenceStep;
            var slope = Target.IsDerived ? (At(ModelBounds.Moved(point, place, step)) - At(point)) / step : 1;
            gradient[place] = double.IsFinite(slope) ? slope : 0;
        }

        return gradient;
    }

    /// <summary>How far some steps move it.</summary>
    public double DeviationAt(double[] point, Matrix steps)
    {
        var gradient = GradientAt(point);
        return Math.Sqrt(steps.Between(gradient, gradient));
    }

    public bool FallsShort(double[] point, double goal, Matrix steps) => !(Math.Abs(At(point) - goal) <= 0.02 * DeviationAt(point, steps));

    /// <summary>Moves a point the way that the steps would, until it has some place or the ranges stop it.</summary>
    public void MoveTo(double[] point, double goal, Matrix steps)
    {
        if (Place is { } place)
        {
            Perturbations.Drag(point, place, goal, steps);
            Perturbations.Confine(point, steps.Plus(Perturbations.Changing(steps, GradientAt(point)).Times(-1)));
            point[place] = goal;
            return;
        }

        Perturbations.Confine(point, steps);
        for (var step = 0; step < MostNewtonSteps && Math.Abs(goal - At(point)) > 1e-9 * Math.Abs(goal); step++)
        {
            var gradient = GradientAt(point);
            var along = steps.Times(gradient);
            var length = (goal - At(point)) / Vectors.Dot(gradient, along);
            if (!double.IsFinite(length))
            {
                return;
            }

            // A step that crossed much of a range might land where the parameter has another shape.
            var longest = 0.2 / along.Max(Math.Abs);
            Vectors.AddTo(point, Math.Clamp(length, -longest, longest), along);
            Perturbations.Confine(point, steps.Plus(Perturbations.Changing(steps, gradient).Times(-1)));
        }
    }

    private static double Derive(SearchSpace space, Target target, double[] point)
    {
        var region = space.Problem.Members[target.Member];
        return region.ParametersAtFreePoint(space.ValuesOf(target.Member, point))[target.Parameter];
    }
}
