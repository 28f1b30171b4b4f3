using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>An estimate with the error model of each of its series. It tests whether a rival fit is worse by more than chance.</summary>
internal sealed class Calibration
{
    private readonly ErrorModel[]?[] errors;

    /// <param name="estimate">With slopes.</param>
    public Calibration(JointObjective objective, Fit estimate)
    {
        Objective = objective;
        Estimate = estimate;
        errors = new ErrorModel[]?[estimate.Parts.Length];
    }

    public JointObjective Objective { get; }

    public FitProblem Problem => Objective.Problem;

    public Fit Estimate { get; }

    /// <summary>The parameters that change the noise and move no curve.</summary>
    public int[] NoisePlaces => field ??= FindNoisePlaces();

    private MemberSums Others => field ??= new(this);

    /// <summary>One for each series that the member observes.</summary>
    public ErrorModel[] ErrorsOf(int member)
    {
        var region = Problem.Members[member];
        return errors[member] ??= [.. region.ObservedSeries.Select(series => new ErrorModel(region, series, Estimate.Parts[member]))];
    }

    /// <summary>The same for one member, with a quadratic in place of the others.</summary>
    public Calibration Alone(int member)
    {
        if (Problem.Members.Count == 1)
        {
            return this;
        }

        var places = Problem.Places[member];
        var objective = new JointObjective(Problem.Alone(member), Objective.Batcher)
        {
            Others = Others.Without(member),
            Held = [.. Enumerable.Range(0, places.Length).Where(axis => places[axis] < Problem.Common && Problem.IsStepped[places[axis]])],
        };
        var alone = new Calibration(objective, new(Problem.PositionOf(member, Estimate.Position), [Estimate.Parts[member]], Estimate.Loss));
        alone.errors[0] = ErrorsOf(member);
        return alone;
    }

    /// <summary>The same with another thread's simulations.</summary>
    public Calibration On(Batcher batcher)
    {
        var moved = new Calibration(Objective with { Batcher = batcher }, Estimate);
        errors.CopyTo(moved.errors, 0);
        return moved;
    }

    /// <summary>The covariance of a member's gradient: JᵀWCWJ, with J the slopes and C the mean of the shapes.</summary>
    public Matrix GradientCovariance(int member)
    {
        var part = Estimate.Parts[member];
        var sum = new Matrix(part.Slopes.Length);
        foreach (var model in ErrorsOf(member))
        {
            var weighted = Array.ConvertAll(part.Slopes, slopes => Vectors.Pick(Vectors.Times(slopes, part.Weights), model.Places));
            var products = Array.ConvertAll(weighted, column => model.Mean(shape => shape.Times(column)));
            sum = sum.Plus(Matrix.Of(sum.Size, (a, b) => Vectors.Dot(weighted[a], products[b])));
        }

        return sum;
    }

    public async Task<Rival> Test(Fit fit) => fit.IsPossible ? new(fit, await PValue(fit), PlainPValue(fit)) : new(fit, 0, 0);

    /// <summary>The likelihood-ratio test alone, which is all that applies to a parameter of the noise.</summary>
    public Rival PlainTest(Fit fit) => fit.IsPossible ? new(fit, PlainPValue(fit), PlainPValue(fit)) : new(fit, 0, 0);

    private double PlainPValue(Fit rival) => TwoSided(2 * Math.Max(0, rival.Loss - Estimate.Loss), double.PositiveInfinity);

    /// <summary>
    /// With d the change in the curves, W the loss's weights and C the errors' covariance, <c>2 rise dᵀWd / dᵀWCWd</c> is the square of
    /// Student's t. The p-value is the mean of that test's over the shapes that C may have.
    /// </summary>
    private async Task<double> PValue(Fit rival)
    {
        var rise = Math.Max(rival.Loss, await LossWithSameNoise(rival)) - Estimate.Loss;
        var isScaleUnknown = Enumerable.Range(0, errors.Length).SelectMany(ErrorsOf).Any(model => model.Freedom == 0);
        if (!(rise > 0) || isScaleUnknown)
        {
            return 1;
        }

        // Where no curve has moved, there is no direction to calibrate.
        var (assumed, terms) = Variances(rival);
        if (!(assumed > 0 && double.IsFinite(assumed) && terms.TrueForAll(term => term.IsFinite)))
        {
            return Problem.IsLikelihood
                ? PlainPValue(rival)
                : TwoSided(rise / Problem.OneSigmaRise(Estimate.Loss), double.PositiveInfinity);
        }

        var p = 0.0;
        foreach (var one in terms.Aggregate((sum, term) => sum.Plus(term)).Components)
        {
            p += one.Weight * TwoSided(2 * rise * assumed / Math.Max(one.Estimate, 1e-300), one.Freedom);
        }

        return Math.Min(p, 1);
    }

    /// <summary>The two-sided p-value of Student's t, given its square.</summary>
    private static double TwoSided(double square, double freedom) => freedom < 1e4 && double.IsFinite(square)
        ? MathNet.Numerics.SpecialFunctions.BetaRegularized(freedom / 2, 0.5, freedom / (freedom + square))
        : MathNet.Numerics.SpecialFunctions.Erfc(Math.Sqrt(square / 2));

    private int[] FindNoisePlaces()
    {
        var movesMeans = new bool[Problem.Parameters.Length];
        var movesLoss = new bool[Problem.Parameters.Length];
        foreach (var (part, places) in Estimate.Parts.Zip(Problem.Places))
        {
            for (var axis = 0; axis < places.Length; axis++)
            {
                movesMeans[places[axis]] |= Vectors.Length(part.Slopes[axis]) > 0;
                movesLoss[places[axis]] |= part.Curvature![axis, axis] > 0;
            }
        }

        return [.. Enumerable.Range(0, movesLoss.Length).Where(place => movesLoss[place] && !movesMeans[place])];
    }

    /// <summary>A refitted noise would hide a rival's misfit, for which the t-test already allows.</summary>
    private async Task<double> LossWithSameNoise(Fit rival)
    {
        double[] position = [.. rival.Position];
        Array.ForEach(NoisePlaces, place => position[place] = Estimate.Position[place]);
        var same = NoisePlaces.Length == 0 ? rival : await Objective.Evaluate(position, withSlopes: false);
        return same.IsPossible ? same.Loss : rival.Loss;
    }

    /// <summary>The variance of the loss's slope toward a rival: dᵀWd as the loss assumes it, and each series' term of dᵀWCWd.</summary>
    private (double Assumed, List<VarianceMixture> Terms) Variances(Fit rival)
    {
        var assumed = 0.0;
        var terms = new List<VarianceMixture>();
        for (var member = 0; member < errors.Length; member++)
        {
            var change = Vectors.Minus(rival.Parts[member].Means, Estimate.Parts[member].Means);
            var weighted = Vectors.Times(change, Estimate.Parts[member].Weights);
            assumed += Vectors.Dot(change, weighted);
            foreach (var model in ErrorsOf(member))
            {
                var own = Vectors.Pick(weighted, model.Places);
                var byShape = Array.ConvertAll(model.Shapes, shape => shape.VarianceOf(own));
                terms.Add(VarianceMixture.Of(model.Weights, byShape, model.Freedom));
            }
        }

        if (Objective.Others is { } others)
        {
            var step = Vectors.Minus(rival.Position, Estimate.Position);
            assumed += others.Sums.Curvature.Between(step, step);
            terms.Add(VarianceMixture.Of([1], [Math.Max(0, others.Sums.Covariance.Between(step, step))], double.PositiveInfinity));
        }

        return (assumed, terms);
    }
}

/// <summary>A fit that has been tested against the estimate.</summary>
/// <param name="PlainPValue">Of the likelihood ratio, which takes the declared likelihood at its word.</param>
internal sealed record Rival(Fit Fit, double PValue, double PlainPValue);
