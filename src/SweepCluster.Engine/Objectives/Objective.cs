using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// How well points of a parameter space fit one region. Every method that is not tied to the grid asks it, for many points at once,
/// and the digits of one answer never depend on the other points. Not thread-safe.
/// </summary>
/// <param name="space">It turns positions into parameters, and has the priors if there are any.</param>
internal sealed class Objective(RegionPlan region, ParameterSpace space, SimulatorPool pool)
{
    /// <summary>The step in position of a forward difference. It is long beside the usual error of adaptive steps.</summary>
    private const double DifferenceStep = 1e-4;

    /// <summary>The share by which slopes may differ from a difference before they are taken to have missed a jump.</summary>
    private const double MostDisagreement = 0.02;

    /// <summary>How many tolerances a difference of adaptive runs may be off by, as a share of the means.</summary>
    private const double ToleranceMargin = 100;

    // By observation, for the prediction in hand.
    private (double[] ByMean, double[] ByNoise, double[] NoiseWeights)? scratch;

    private CompiledModel Values => field ??= ValueModel.Of(space);

    private Predictor Predictor => field ??= new(region.Inputs, space, pool);

    // By channel.
    private LossTerm[] Terms => field ??= [.. region.Kernels.Comparisons.Select(comparison => new LossTerm(comparison.Series.Loss))];

    private ObservedValue[][] Observations => field ??= [.. region.Inputs.Channels.Select(channel => channel.Values.ToArray())];

    /// <summary>The value alone, by the kernel that the search uses. It is the quickest thing to ask for.</summary>
    /// <param name="positions">At most <see cref="CompiledModel.MaxLanes"/>.</param>
    /// <param name="values">Receives one for each position.</param>
    public void Evaluate(double[][] positions, ObjectiveValue[] values)
    {
        var simulator = pool.For(Values, positions.Length);
        simulator.Bind(region.Inputs);
        simulator.SetLaneCount(positions.Length);
        for (var axis = 0; axis < space.Parameters.Count; axis++)
        {
            var parameter = space.Parameters[axis];
            var lanes = simulator.LaneAxis(axis, parameter.From);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                lanes[lane] = parameter.ValueAt(positions[lane][axis]);
                if (positions[lane][axis] is not (>= 0 and <= 1))
                {
                    simulator.LeaveOut(lane);
                }
            }
        }

        if (!simulator.StartBatch())
        {
            Array.Fill(values, ObjectiveValue.Impossible);
            return;
        }

        simulator.Advance(region.Inputs.Rows);
        simulator.Evaluator.Compute(Need.Values);
        var logPriors = simulator.Evaluator.Read(simulator.Model.Recurrence.Values[0]);
        var losses = simulator.Slot(0);
        for (var lane = 0; lane < losses.Length; lane++)
        {
            var logDensity = region.Scale.LogLikelihood(losses[lane]) + logPriors[lane];
            values[lane] = double.IsFinite(logDensity) ? new(losses[lane], logDensity) : ObjectiveValue.Impossible;
        }
    }

    /// <summary>The loss with each observation's part in it, and where a query asks for slopes, its gradient and curvature.</summary>
    public Prediction[] Predict(IReadOnlyList<Query> queries)
    {
        var predictions = Predictor.Run(queries);
        for (var i = 0; i < predictions.Length; i++)
        {
            if (predictions[i].IsSimulated)
            {
                Score(queries[i], predictions[i]);
            }
        }

        return predictions;
    }

    /// <summary>Adds Jᵀg to the gradient and JᵀWJ to the curvature.</summary>
    /// <param name="slopes">J, by axis.</param>
    /// <param name="gradient">g, of the loss by the means or the noises.</param>
    /// <param name="weights">The diagonal of W.</param>
    private static void AddDerivatives(Prediction prediction, double[][] slopes, double[] gradient, double[] weights)
    {
        for (var a = 0; a < slopes.Length; a++)
        {
            var weighted = Vectors.Times(slopes[a], weights);
            var slope = Vectors.Dot(slopes[a], gradient);
            if (!double.IsFinite(slope + Vectors.Dot(weighted, slopes[a])))
            {
                prediction.SingularAxes = [.. prediction.SingularAxes.Union([a])];
                slopes[a] = new double[weights.Length];
                continue;
            }

            prediction.Gradient[a] += slope;
            for (var b = 0; b <= a; b++)
            {
                prediction.Curvature![b, a] = prediction.Curvature[a, b] += Vectors.Dot(weighted, slopes[b]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(Query query, Prediction prediction)
    {
        var count = prediction.Means.Length;
        var (byMean, byNoise, noiseWeights) = scratch ??= (new double[count], new double[count], new double[count]);
        var place = 0;
        var sum = 0.0;
        for (var channel = 0; channel < Terms.Length; channel++)
        {
            var term = Terms[channel];
            foreach (ref readonly var observed in Observations[channel].AsSpan())
            {
                var (mean, noise) = (prediction.Means[place], prediction.Noises[place]);
                (prediction.Terms[place], byMean[place], byNoise[place]) = term.At(observed, mean, noise);
                (prediction.Weights[place], noiseWeights[place]) = term.Loss.Information(observed, mean, noise);
                sum += prediction.Terms[place++];
            }
        }

        prediction.Loss = double.IsFinite(sum) ? sum : double.NaN;
        if (query.WithSlopes && double.IsFinite(sum))
        {
            ReplaceWrongSlopes(query.Position, prediction);
            prediction.Gradient = new double[query.Position.Length];
            prediction.Curvature = new(query.Position.Length);
            AddDerivatives(prediction, prediction.Slopes, byMean, prediction.Weights);
            AddDerivatives(prediction, prediction.NoiseSlopes, byNoise, noiseWeights);
        }
    }

    /// <summary>
    /// Puts differences in place of slopes that are not finite, have missed a jump, or have blown up. An optimiser could otherwise never
    /// leave a bound at which a root is 0, nor tell which way is down in a model whose lockdown begins at a threshold. Slopes blow up in
    /// a stiff run, whose steps are at the edge of stability, since only the errors of the values keep those steps short enough.
    /// </summary>
    private void ReplaceWrongSlopes(double[] position, Prediction prediction)
    {
        var (slopes, noiseSlopes) = (prediction.Slopes, prediction.NoiseSlopes);
        bool IsSingular(int axis) => !double.IsFinite(Vectors.Length(slopes[axis]) + Vectors.Length(noiseSlopes.ElementAtOrDefault(axis)));
        double StepOf(int axis) => position[axis] < 0.5 ? DifferenceStep : -DifferenceStep;
        Query Moved(int axis) => new([.. position.Select((one, i) => i == axis ? one + StepOf(axis) : one)], WithSlopes: false);

        var singular = Array.FindAll(Predictor.Model.Smooth, IsSingular);
        var doubtful = Predictor.Model.MayMissJumps || prediction.MayBeStiff ? Predictor.Model.Smooth : singular;
        prediction.SingularAxes = singular;
        if (doubtful.Length == 0)
        {
            return;
        }

        // A slope that only may have blown up is kept wherever the difference's own error could explain the gap.
        var tolerance = Predictor.Model.MayMissJumps ? 0 : ToleranceMargin * region.Inputs.Tolerance;
        var uncertainty = tolerance * Vectors.Length(prediction.Means) / DifferenceStep;
        foreach (var (axis, moved) in doubtful.Zip(Predictor.Run(Array.ConvertAll(doubtful, Moved))).Where(one => one.Second.IsSimulated))
        {
            double[] Difference(double[] to, double[] from) => [.. to.Zip(from, (a, b) => (a - b) / StepOf(axis))];

            var ofMeans = Difference(moved.Means, prediction.Means);
            var disagreement = Vectors.Length(Vectors.Minus(ofMeans, slopes[axis]));
            if (singular.Contains(axis) || disagreement > (MostDisagreement * Vectors.Length(ofMeans)) + uncertainty)
            {
                slopes[axis] = ofMeans;
                if (noiseSlopes.Length > 0)
                {
                    noiseSlopes[axis] = Difference(moved.Noises, prediction.Noises);
                }
            }
        }
    }
}

/// <param name="Loss">The raw loss.</param>
/// <param name="LogDensity">Of the position: the log likelihood plus the log priors, up to a constant.</param>
internal readonly record struct ObjectiveValue(double Loss, double LogDensity)
{
    /// <summary>The value of a point that lies outside a range, breaks a bound, or is given no chance by the priors or the data.</summary>
    public static ObjectiveValue Impossible => new(double.PositiveInfinity, double.NegativeInfinity);
}
