using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>A fit on a profile.</summary>
/// <param name="At">A free parameter's position, or a derived one's value.</param>
/// <param name="Scores">For each kind of interval, the test statistic over its critical value. The interval holds those up to 1.</param>
internal sealed record ProfilePoint(Fit Fit, double At, double PValue, double[] Scores);

/// <summary>Fits all other parameters at chosen values of one, and tests the outcome against the estimate.</summary>
internal sealed class ProfileFitter
{
    /// <summary>
    /// How much stiffer than the profile the penalty is, so that a fit ends within some hundredths of a stride of its goal.
    /// </summary>
    private const double Stiffness = 50;

    /// <summary>The deviation of a position of which the data say nothing.</summary>
    private const double WidestDeviation = 0.3;

    /// <summary>The share of chance by which a fit must beat the estimate to take its place.</summary>
    private const double LeastImprovement = 0.04;

    private readonly Calibration calibration;
    private readonly Checkpoint checkpoint;
    private readonly JointObjective objective;
    private readonly FitProblem problem;
    private readonly Quantity quantity;
    private readonly double level;
    private readonly int[] places;
    private readonly bool movesOnlyNoise;

    public ProfileFitter(Calibration calibration, Target target, IEnumerable<Rival> rivals, double level, Checkpoint checkpoint)
    {
        this.calibration = calibration;
        this.checkpoint = checkpoint;
        objective = calibration.Objective with { Checkpoint = checkpoint };
        problem = calibration.Problem;
        this.level = level;
        places = Array.ConvertAll(target.Axes, axis => problem.Places[target.Member][axis]);
        movesOnlyNoise = places.All(calibration.NoisePlaces.Contains);
        var region = problem.Members[target.Member];
        if (target.IsDerived)
        {
            var program = new PointProgram([region.Free.Kernels.Source.Values[target.Parameter]]);
            quantity = new(target.Member, own => program.Run(region.Inputs, region.Free.ValuesAt(own))[0]);
        }
        else
        {
            Free = problem.Parameters[places[0]];
            quantity = new(target.Member, own => own[target.Axes[0]]);
        }

        Estimate = Score(new(calibration.Estimate, 1, 1));
        Rivals = [.. rivals.Select(Score)];
    }

    /// <summary>Null for a derived parameter.</summary>
    public FreeParameter? Free { get; }

    public bool IsStepped => Free is not null && problem.IsStepped[places[0]];

    /// <summary>The shortest move that the parameter can make.</summary>
    public double Finest => IsStepped ? Optimiser.FinestJumpOf(Free!) : 0;

    public ProfilePoint Estimate { get; }

    /// <summary>Other optima and good points of the grid, which may lie in basins that a walk from the estimate would not find.</summary>
    public ProfilePoint[] Rivals { get; }

    /// <summary>The best fit that it has come across, if that beats the estimate by enough to matter.</summary>
    public Fit? Better { get; private set; }

    private double OneSigmaRise => problem.OneSigmaRise(calibration.Estimate.Loss);

    /// <summary>The normal deviate that has a p-value, over the critical one.</summary>
    public static double ScoreOf(double p, double level) =>
        MathNet.Numerics.SpecialFunctions.ErfcInv(Math.Clamp(p, 1e-300, 1)) / MathNet.Numerics.SpecialFunctions.ErfcInv(1 - level);

    public double ValueAt(double at) => Free?.ValueAt(at) ?? at;

    public bool IsFinest(double move) => move < 1.5 * Finest;

    /// <summary>About one standard deviation, if the errors are as the loss assumes.</summary>
    public double FirstStride()
    {
        if (IsStepped)
        {
            return Math.Max(Finest, 1.0 / 128);
        }

        var fit = calibration.Estimate;
        var slopes = quantity.SlopesAt(problem, fit.Position);
        var quadratic = objective.Around(fit)
            .WithGradients(member => member == quantity.Member ? slopes : new double[problem.Places[member].Length]);
        var step = quadratic.Solve(
            2 * OneSigmaRise / (WidestDeviation * WidestDeviation), Array.ConvertAll(problem.IsStepped, stays => stays ? 0 : double.NaN));
        var stride = Math.Sqrt(-2 * OneSigmaRise * Vectors.Dot(quadratic.Gradient, step));
        return stride > 0 ? stride : 0.1 * Math.Abs(Estimate.At) + 1e-12;
    }

    /// <summary>The best fit at a value, or for a smooth or derived parameter near it, reached from an earlier fit.</summary>
    public async Task<ProfilePoint> Move(ProfilePoint from, double goal)
    {
        var atGoal = ObjectiveFor(from, goal);
        var fit = await Optimiser.Run(atGoal, await StartFrom(from.Fit, goal), Effort.Refit);
        var near = Rivals.Where(rival => Math.Abs(rival.At - goal) <= Math.Abs(goal - from.At) && rival.Fit.Loss < fit.Loss - OneSigmaRise);
        if (near.MinBy(rival => rival.Fit.Loss) is { } other)
        {
            var second = await Optimiser.Run(atGoal, await StartFrom(other.Fit, goal), Effort.Refit);
            fit = atGoal.CostOf(second) < atGoal.CostOf(fit) ? second : fit;
        }

        if (fit.Loss < (Better?.Loss ?? calibration.Estimate.Loss - LeastImprovement * OneSigmaRise))
        {
            Better = fit;
        }

        return Score(movesOnlyNoise ? calibration.PlainTest(fit) : await Test(fit));
    }

    /// <summary>A rival with its other parameters fitted. Only then is it a point of the profile, which the tests are made for.</summary>
    public Task<ProfilePoint> Settle(ProfilePoint rival, double stride) => Move(rival with { At = rival.At + 0.01 * stride }, rival.At);

    private JointObjective ObjectiveFor(ProfilePoint from, double goal)
    {
        if (IsStepped)
        {
            return objective with { Held = [.. objective.Held, places[0]] };
        }

        // This is about the rise at the end of the widest interval.
        var score = Math.Max(from.Scores.Min(), 1e-3);
        var threshold = Math.Max(4 * OneSigmaRise, (from.Fit.Loss - calibration.Estimate.Loss) / (score * score));
        return objective with { Penalty = new(quantity, goal, Stiffness * threshold / ((goal - from.At) * (goal - from.At))) };
    }

    private async Task<Fit> StartFrom(Fit fit, double goal)
    {
        if (!IsStepped)
        {
            return fit;
        }

        double[] position = [.. fit.Position];
        position[places[0]] = goal;
        return await objective.EvaluateOnce(position, withSlopes: true);
    }

    private async Task<Rival> Test(Fit fit)
    {
        var key = CheckpointKey.Of(CheckpointKey.Kind.PValue, problem, fit.Position).With(fit.Loss);
        if (checkpoint.FindNumber(key) is { } p)
        {
            return calibration.PlainTest(fit) with { PValue = p };
        }

        var rival = await calibration.Test(await objective.WithSlopes(fit));
        checkpoint.Note(key, rival.PValue);
        return rival;
    }

    /// <summary>A parameter that moves only the noise, such as a dispersion, is tested by the plain profile likelihood.</summary>
    private ProfilePoint Score(Rival rival)
    {
        var calibrated = movesOnlyNoise ? rival.PlainPValue : rival.PValue;
        double[] pValues = problem.IsLikelihood ? [calibrated, rival.PlainPValue] : [calibrated];
        return new(rival.Fit, quantity.At(problem, rival.Fit.Position), calibrated, Array.ConvertAll(pValues, p => ScoreOf(p, level)));
    }
}
