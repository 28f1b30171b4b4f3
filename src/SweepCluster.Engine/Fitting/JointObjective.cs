using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// The sum of the <see cref="Objective"/> of each member of a problem. An optimiser lowers its cost: that loss, plus a profile's penalty.
/// </summary>
internal sealed record JointObjective(FitProblem Problem, Batcher Batcher)
{
    /// <summary>The places of the parameters that keep their positions.</summary>
    public int[] Held { get; init; } = [];

    /// <summary>Stands for the other members, where the problem is one member of a large group.</summary>
    public OtherRegions? Others { get; init; }

    public Penalty? Penalty { get; init; }

    /// <summary>That of the tile in hand. There is none outside a tile.</summary>
    public Checkpoint? Checkpoint { get; init; }

    public async Task<Fit> Evaluate(double[] position, bool withSlopes)
    {
        var asked = new Task<Prediction>[Problem.Members.Count];
        for (var member = 0; member < asked.Length; member++)
        {
            asked[member] = Batcher.Predict(Problem.Members[member], new(Problem.PositionOf(member, position), withSlopes));
        }

        var parts = new Prediction[asked.Length];
        var loss = 0.0;
        for (var member = 0; member < asked.Length; member++)
        {
            parts[member] = await asked[member];
            loss += parts[member].Loss;
        }

        return new(position, parts, loss + (Others?.LossAt(position) ?? 0));
    }

    /// <summary>The same, but if the checkpoint has the point, a fit with its loss alone.</summary>
    public async Task<Fit> EvaluateOnce(double[] position, bool withSlopes)
    {
        var key = CheckpointKey.Of(withSlopes ? CheckpointKey.Kind.LossWithSlopes : CheckpointKey.Kind.Loss, Problem, position);
        if (Checkpoint?.FindNumber(key) is { } loss)
        {
            return new(position, [], loss);
        }

        var fit = await Evaluate(position, withSlopes);
        Checkpoint?.Note(key, fit.Loss);
        return fit;
    }

    /// <summary>A fit with its predictions and their slopes, which are simulated if it is possible and lacks them.</summary>
    public async Task<Fit> WithSlopes(Fit fit)
    {
        if (fit.HasSlopes || !fit.IsPossible)
        {
            return fit;
        }

        var evaluated = await Evaluate(fit.Position, withSlopes: true);
        return fit.HadSlopes ? fit with { Parts = evaluated.Parts } : evaluated;
    }

    /// <summary>It is infinite for a fit that failed.</summary>
    public double CostOf(Fit fit)
    {
        var gap = Penalty is null ? 0 : Penalty.Quantity.At(Problem, fit.Position) - Penalty.Goal;
        var cost = fit.Loss + 0.5 * (Penalty?.Stiffness ?? 0) * gap * gap;
        return double.IsFinite(cost) ? cost : double.PositiveInfinity;
    }

    /// <summary>The cost near a fit that has its slopes.</summary>
    public Quadratic Around(Fit fit)
    {
        var quadratic = new Quadratic(Problem, Array.ConvertAll(fit.Parts, part => new Block(part.Gradient, part.Curvature!)));
        if (Others is not null)
        {
            quadratic = quadratic.Plus(0, Others.BlockAt(fit.Position));
        }

        if (Penalty is null)
        {
            return quadratic;
        }

        var quantity = Penalty.Quantity;
        var gap = Penalty.Goal - quantity.At(Problem, fit.Position);
        return quadratic.Plus(quantity.Member, Block.OfPenalty(quantity.SlopesAt(Problem, fit.Position), gap, Penalty.Stiffness));
    }
}

/// <summary>A point of a problem, with each member's prediction there.</summary>
/// <param name="Parts">Empty where the fit comes from a <see cref="Checkpoint"/>.</param>
/// <param name="Loss">NaN where the point is impossible, and infinite where it ran out of adaptive steps.</param>
internal sealed record Fit(double[] Position, Prediction[] Parts, double Loss)
{
    public bool IsPossible => double.IsFinite(Loss);

    public bool HasSlopes => Parts is [{ Curvature: not null }, ..];

    /// <summary>Whether the last step that the optimiser tried from here ran out of adaptive steps.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>Whether it had its slopes before a pause, and so must keep every digit of its loss when it gets them back.</summary>
    public bool HadSlopes { get; init; }
}

/// <summary>
/// Stiffness (quantity - goal)² / 2. Whatever value of the quantity a penalised fit ends with, it is the best fit with that value, and so
/// lies on the profile. This serves derived parameters as well as free ones.
/// </summary>
internal sealed record Penalty(Quantity Quantity, double Goal, double Stiffness);

/// <summary>A number that follows from the positions of one member's parameters, with no simulation.</summary>
internal sealed record Quantity(int Member, Func<double[], double> OfPosition)
{
    private const double DifferenceStep = 1e-7;

    public double At(FitProblem problem, double[] position) => OfPosition(problem.PositionOf(Member, position));

    /// <summary>Forward differences, by the position of each of the member's parameters.</summary>
    public double[] SlopesAt(FitProblem problem, double[] position)
    {
        var own = problem.PositionOf(Member, position);
        var value = OfPosition(own);
        var slopes = new double[own.Length];
        for (var axis = 0; axis < own.Length; axis++)
        {
            double[] moved = [.. own];
            moved[axis] += own[axis] < 0.5 ? DifferenceStep : -DifferenceStep;
            var slope = (OfPosition(moved) - value) / (moved[axis] - own[axis]);
            slopes[axis] = double.IsFinite(slope) ? slope : 0;
        }

        return slopes;
    }
}
