using MathNet.Numerics;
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
    /// <summary>How much stiffer than the profile the spring is, so that a fit ends within some hundredths of a stride of its goal.</summary>
    private const double Stiffness = 50;

    /// <summary>The deviation of a position of which the data say nothing.</summary>
    private const double WidestDeviation = 0.3;

    private readonly Calibration calibration;
    private readonly FitProblem problem;
    private readonly Quantity quantity;
    private readonly double critical;
    private readonly int[] places;
    private readonly bool movesOnlyNoise;

    public ProfileFitter(Calibration calibration, Target target, double level)
    {
        this.calibration = calibration;
        problem = calibration.Problem;
        critical = SpecialFunctions.ErfcInv(1 - level);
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

        Estimate = Score(calibration.Estimate, 1, 1);
    }

    /// <summary>Null for a derived parameter.</summary>
    public FreeParameter? Free { get; }

    public bool IsStepped => Free is not null && problem.IsStepped[places[0]];

    public ProfilePoint Estimate { get; }

    /// <summary>The best fit that it has come across, if that beats the estimate by enough to matter.</summary>
    public Fit? Better { get; private set; }

    private double Chance => problem.Chance(calibration.Estimate.Loss);

    public double ValueAt(double at) => Free?.ValueAt(at) ?? at;

    /// <summary>About one standard deviation, if the errors are as the loss assumes.</summary>
    public double FirstStride()
    {
        if (IsStepped)
        {
            return Math.Max(Optimiser.FinestJumpOf(Free!), 1.0 / 128);
        }

        var fit = calibration.Estimate;
        var slopes = quantity.SlopesAt(problem, fit.Position);
        var quadratic = calibration.Objective.Around(fit)
            .WithGradients(member => member == quantity.Member ? slopes : new double[problem.Places[member].Length]);
        var step = quadratic.Solve(2 * Chance / (WidestDeviation * WidestDeviation), Array.ConvertAll(problem.IsStepped, stays => stays ? 0 : double.NaN));
        var stride = Math.Sqrt(-2 * Chance * Vectors.Dot(quadratic.Gradient, step));
        return stride > 0 ? stride : 0.1 * Math.Abs(Estimate.At) + 1e-12;
    }

    /// <summary>The best fit at a value, or for a smooth or derived parameter near it, reached from an earlier fit.</summary>
    public async Task<ProfilePoint> Move(ProfilePoint from, double goal)
    {
        var objective = calibration.Objective;
        var start = from.Fit;
        if (IsStepped)
        {
            double[] position = [.. start.Position];
            position[places[0]] = goal;
            objective = objective with { Held = [.. objective.Held, places[0]] };
            start = await objective.Evaluate(position, withSlopes: true);
        }
        else
        {
            // This is about the rise at the end of the widest interval.
            var rise = start.Loss - calibration.Estimate.Loss;
            var score = Math.Max(from.Scores.Min(), 1e-3);
            var threshold = Math.Max(4 * Chance, rise / (score * score));
            objective = objective with { Spring = new(quantity, goal, Stiffness * threshold / ((goal - from.At) * (goal - from.At))) };
        }

        var fit = await Optimiser.Run(objective, start, Effort.Refit);
        if (fit.Loss < (Better?.Loss ?? calibration.Estimate.Loss - 0.04 * Chance))
        {
            Better = fit;
        }

        return await Test(fit);
    }

    /// <summary>A parameter that moves only the noise, such as a dispersion, is tested by the plain profile likelihood.</summary>
    public async Task<ProfilePoint> Test(Fit fit)
    {
        var plain = fit.IsPossible ? calibration.PlainPValue(fit) : 0;
        return Score(fit, movesOnlyNoise || !fit.IsPossible ? plain : await calibration.PValue(fit), plain);
    }

    private ProfilePoint Score(Fit fit, double calibrated, double plain)
    {
        double ScoreOf(double p) => SpecialFunctions.ErfcInv(Math.Clamp(p, 1e-300, 1)) / critical;
        double[] scores = problem.IsLikelihood ? [ScoreOf(calibrated), ScoreOf(plain)] : [ScoreOf(calibrated)];
        return new(fit, quantity.At(problem, fit.Position), calibrated, scores);
    }
}
