using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// An active-set method for one damped step. A parameter that would leave its range is fixed at the end of it, a constraint that would
/// be broken becomes a stiff penalty, and the step is solved again.
/// </summary>
internal static class BoundedStep
{
    private const int MostPasses = 10;

    /// <summary>The position that the step leads to.</summary>
    public static double[] From(JointObjective objective, double[] position, Quadratic quadratic, double damping)
    {
        var problem = objective.Problem;
        var given = Given(objective, position, quadratic.Gradient);
        var active = new List<ActiveBound>();
        var next = new double[position.Length];
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var bounded = active.Aggregate(quadratic, (sum, bound) => sum.Plus(bound.Member, bound.Block(quadratic, damping)));
            var step = bounded.Solve(damping, given);
            var leavesRange = false;
            for (var place = 0; place < next.Length; place++)
            {
                var wanted = position[place] + (double.IsFinite(step[place]) ? step[place] : 0);
                next[place] = Math.Clamp(wanted, 0, 1);
                if (next[place] != wanted && double.IsNaN(given[place]))
                {
                    given[place] = next[place] - position[place];
                    leavesRange = true;
                }
            }

            if (!leavesRange && !ActivateBounds(problem, position, next, active))
            {
                break;
            }
        }

        return next;
    }

    /// <summary>A step of 0 for each parameter that cannot move downhill, and NaN for the others.</summary>
    public static double[] Given(JointObjective objective, double[] position, double[] gradient)
    {
        var given = new double[position.Length];
        for (var place = 0; place < given.Length; place++)
        {
            var isAtBound = (position[place] <= 0 && gradient[place] > 0) || (position[place] >= 1 && gradient[place] < 0);
            given[place] = isAtBound || objective.Problem.IsStepped[place] ? 0 : double.NaN;
        }

        Array.ForEach(objective.Held, place => given[place] = 0);
        return given;
    }

    /// <returns>Whether the next position breaks a constraint.</returns>
    private static bool ActivateBounds(FitProblem problem, double[] position, double[] next, List<ActiveBound> active)
    {
        var isBroken = false;
        for (var member = 0; member < problem.Members.Count; member++)
        {
            var region = problem.Members[member];
            var constraints = region.Free.Kernels.Source.Constraints;
            double[] ValuesAt(double[] own) => region.Free.Kernels.ConstrainedAt(region.Inputs, region.Free.ValuesAt(own));
            var values = ValuesAt(problem.PositionOf(member, next));
            for (var i = 0; i < values.Length; i++)
            {
                var index = i;
                if (constraints[i].Bound.Allows(values[i]) || !double.IsFinite(values[i]))
                {
                    continue;
                }

                isBroken = true;
                if (active.Find(bound => bound.Member == member && bound.Constraint == constraints[index]) is { } known)
                {
                    known.CorrectFor(values[i]);
                }
                else
                {
                    var quantity = new Quantity(member, own => ValuesAt(own)[index]);
                    active.Add(new(member, constraints[i], quantity.At(problem, position), quantity.SlopesAt(problem, position)));
                }
            }
        }

        return isBroken;
    }

    /// <summary>A penalty that makes a step end just inside a constraint.</summary>
    private sealed class ActiveBound
    {
        private readonly double[] slopes;
        private readonly double goal;
        private double gap;

        public ActiveBound(int member, Constraint constraint, double value, double[] slopes)
        {
            Member = member;
            Constraint = constraint;
            this.slopes = slopes;
            var clearance = Math.Max(0.02 * Math.Abs(value - constraint.Bound.Limit), 1e-8 * Vectors.Length(slopes));
            goal = constraint.Bound.Limit + (constraint.Bound.IsLower ? clearance : -clearance);
            gap = goal - value;
        }

        public int Member { get; }

        public Constraint Constraint { get; }

        /// <summary>A curved constraint is missed by a step along its tangent. The next step aims further in by as much.</summary>
        public void CorrectFor(double reached) => gap += 1.1 * (goal - reached);

        public Block Block(Quadratic quadratic, double damping)
        {
            var curvature = quadratic[Member].Curvature;
            var greatest = damping + Enumerable.Range(0, curvature.Size).Max(axis => curvature[axis, axis]);
            return Fitting.Block.OfPenalty(slopes, gap, 1e4 * greatest / Math.Max(Vectors.Dot(slopes, slopes), 1e-200));
        }
    }
}
