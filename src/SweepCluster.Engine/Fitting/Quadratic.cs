using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// The cost near a point, to second order, as one block for each member. Members meet only in the common parameters, so the minimum
/// is found in time proportional to their number.
/// </summary>
internal sealed class Quadratic(FitProblem problem, Block[] blocks)
{
    public double[] Gradient => field ??= SumGradients();

    public Block this[int member] => blocks[member];

    public Quadratic Plus(int member, Block more)
    {
        Block[] sum = [.. blocks];
        sum[member] = blocks[member].Plus(more);
        return new(problem, sum);
    }

    public Quadratic WithGradients(Func<int, double[]> ofMember) =>
        new(problem, [.. blocks.Select((block, member) => block with { Gradient = ofMember(member) })]);

    /// <summary>By how much a step should lower the cost.</summary>
    public double PredictedReduction(double[] step)
    {
        var rise = Vectors.Dot(Gradient, step);
        for (var member = 0; member < blocks.Length; member++)
        {
            var own = problem.PositionOf(member, step);
            rise += 0.5 * blocks[member].Curvature.Between(own, own);
        }

        return -rise;
    }

    /// <summary>The step that solves (H + damping I) step = -g.</summary>
    /// <param name="given">The steps of the parameters that are not free to choose, and NaN for the others.</param>
    public double[] Solve(double damping, double[] given)
    {
        var step = Array.ConvertAll(given, one => double.IsNaN(one) ? 0 : one);
        var commonCurvature = new Matrix(problem.Common);
        var commonGradient = new double[problem.Common];
        var reduced = new ReducedBlock[blocks.Length];
        for (var member = 0; member < blocks.Length; member++)
        {
            var places = problem.Places[member];
            var gradient = blocks[member].Curvature.Times(problem.PositionOf(member, step));
            Vectors.AddTo(gradient, 1, blocks[member].Gradient);
            List<int> common = [], own = new(places.Length);
            for (var axis = 0; axis < places.Length; axis++)
            {
                if (double.IsNaN(given[places[axis]]))
                {
                    (places[axis] < problem.Common ? common : own).Add(axis);
                }
            }

            reduced[member] = new(new(gradient, blocks[member].Curvature), [.. common], [.. own], damping);
            reduced[member].AddTo(commonCurvature, commonGradient, places);
        }

        for (var place = 0; place < problem.Common; place++)
        {
            commonCurvature[place, place] += damping;
        }

        Vectors.AddTo(step.AsSpan(0, problem.Common), -1, new Cholesky(commonCurvature).Solve(commonGradient));
        for (var member = 0; member < blocks.Length; member++)
        {
            reduced[member].BackSubstitute(step, problem.Places[member]);
        }

        return step;
    }

    private double[] SumGradients()
    {
        var sum = new double[problem.Parameters.Length];
        for (var member = 0; member < blocks.Length; member++)
        {
            for (var axis = 0; axis < problem.Places[member].Length; axis++)
            {
                sum[problem.Places[member][axis]] += blocks[member].Gradient[axis];
            }
        }

        return sum;
    }
}

/// <summary>A cost's first and second derivatives by the positions of one member's parameters.</summary>
internal sealed record Block(double[] Gradient, Matrix Curvature)
{
    /// <summary>The derivatives of stiffness (gap - slopes · step)² / 2, which pulls a quantity across a gap.</summary>
    public static Block OfPenalty(double[] slopes, double gap, double stiffness) => new(
        Array.ConvertAll(slopes, slope => -stiffness * gap * slope),
        Matrix.Of(slopes.Length, (a, b) => stiffness * slopes[a] * slopes[b]));

    /// <summary>The Gauss-Newton derivatives of half a sum of squares.</summary>
    /// <param name="slopes">Of the residuals, by each parameter.</param>
    public static Block OfSquares(double[] residuals, double[][] slopes) => new(
        Array.ConvertAll(slopes, column => Vectors.Dot(column, residuals)),
        Matrix.Of(slopes.Length, (a, b) => Vectors.Dot(slopes[a], slopes[b])));

    public Block Plus(Block other)
    {
        double[] gradient = [.. Gradient];
        Vectors.AddTo(gradient, 1, other.Gradient);
        return new(gradient, Curvature.Plus(other.Curvature));
    }
}
