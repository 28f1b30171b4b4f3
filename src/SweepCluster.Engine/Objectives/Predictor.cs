using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>Predicts a region's observations at any points, with exact slopes. A lane is one point and one parameter's direction.</summary>
internal sealed class Predictor
{
    private const int MostLanes = 256;

    private readonly RegionPlan region;
    private readonly SimulatorPool pool;
    private readonly TangentModel model;
    private readonly ChannelValue[] observations;

    // The observations' places, in order of row.
    private readonly int[] inTime;
    private readonly double[] zeros;

    // By channel.
    private readonly Loss[] losses;

    public Predictor(RegionPlan region, SimulatorPool pool)
    {
        this.region = region;
        this.pool = pool;
        model = TangentModel.Of(region);
        observations = [.. region.Inputs.Channels.SelectMany((channel, i) => channel.Values.Select(value => new ChannelValue(value, i)))];
        inTime = [.. Enumerable.Range(0, observations.Length).OrderBy(place => observations[place].Observed.Row)];
        zeros = new double[observations.Length];
        losses = [.. region.Kernels.Comparisons.Select(comparison => comparison.Series.Loss)];
    }

    /// <summary>The digits of a prediction never depend on the other queries.</summary>
    public Prediction[] Run(IReadOnlyList<Query> queries)
    {
        var predictions = new Prediction[queries.Count];
        var noiseSlopes = new double[queries.Count][][];
        var lanes = new List<Lane>();
        for (var i = 0; i < predictions.Length; i++)
        {
            predictions[i] = new(observations.Length);
            noiseSlopes[i] = AddLanes(queries[i], predictions[i], lanes);
        }

        foreach (var batch in lanes.Chunk(MostLanes))
        {
            Simulate(batch);
        }

        for (var i = 0; i < predictions.Length; i++)
        {
            if (predictions[i].Loss == 0)
            {
                Score(predictions[i], queries[i].WithSlopes ? noiseSlopes[i] : null);
            }
        }

        return predictions;
    }

    /// <returns>Where the slopes of the noises will be written.</returns>
    private double[][] AddLanes(Query query, Prediction prediction, List<Lane> lanes)
    {
        var values = region.Free.ValuesAt(query.Position);
        var noiseSlopes = new double[values.Length][];
        Array.Fill(noiseSlopes, zeros);
        if (query.WithSlopes)
        {
            prediction.Slopes = [.. noiseSlopes];
        }

        if (!query.WithSlopes || model.Smooth.Length == 0)
        {
            lanes.Add(new(prediction, values, Axis: -1, null, null));
            return noiseSlopes;
        }

        foreach (var axis in model.Smooth)
        {
            prediction.Slopes[axis] = new double[observations.Length];
            var ofNoise = model.NoiseVaries ? noiseSlopes[axis] = new double[observations.Length] : null;
            lanes.Add(new(prediction, values, axis, prediction.Slopes[axis], ofNoise));
        }

        return noiseSlopes;
    }

    private void Simulate(Lane[] lanes)
    {
        var simulator = pool.For(model.Compiled, lanes: 1);
        var parameters = region.Free.Parameters;
        simulator.Bind(region.Inputs);
        simulator.SetLaneCount(lanes.Length);
        for (var axis = 0; axis < parameters.Count; axis++)
        {
            var values = simulator.LaneAxis(axis, lanes[0].Values[axis]);
            var directions = simulator.LaneAxis(parameters.Count + axis, 0);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                values[lane] = lanes[lane].Values[axis];
                directions[lane] = lanes[lane].Axis == axis ? parameters[axis].SlopeAt(values[lane]) : 0;
            }
        }

        var isAlive = simulator.StartBatch();
        if (isAlive)
        {
            Record(simulator, lanes);
        }

        for (var lane = 0; lane < lanes.Length; lane++)
        {
            lanes[lane].Prediction.Loss = isAlive ? simulator.Slot(0)[lane] : double.NaN;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(Simulator simulator, Lane[] lanes)
    {
        var toTangent = 2 * region.Inputs.Channels.Count;
        foreach (var place in inTime)
        {
            var (observed, channel) = observations[place];
            if (observed.Row > simulator.Row)
            {
                simulator.Advance(observed.Row);
            }

            var means = simulator.Slot(1 + 2 * channel);
            var noises = simulator.Slot(2 + 2 * channel);
            var meanSlopes = simulator.Slot(1 + 2 * channel + toTangent);
            var noiseSlopes = simulator.Slot(2 + 2 * channel + toTangent);
            for (var i = 0; i < lanes.Length; i++)
            {
                var lane = lanes[i];
                lane.Prediction.Means[place] = means[i];
                lane.Prediction.Noises[place] = noises[i];
                lane.MeanSlopes?[place] = meanSlopes[i];
                lane.NoiseSlopes?[place] = noiseSlopes[i];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(Prediction prediction, double[][]? noiseSlopes)
    {
        var byMean = new double[observations.Length];
        var byNoise = model.NoiseVaries ? new double[observations.Length] : [];
        var noiseWeights = new double[byNoise.Length];
        var sum = 0.0;
        for (var place = 0; place < observations.Length; place++)
        {
            var (observed, channel) = observations[place];
            var term = losses[channel].Evaluate(observed, prediction.Means[place], prediction.Noises[place]);
            sum += prediction.Terms[place] = term.Value;
            byMean[place] = term.MeanSlope;
            prediction.Weights[place] = term.MeanCurvature;
            if (model.NoiseVaries)
            {
                byNoise[place] = term.NoiseSlope;
                noiseWeights[place] = term.NoiseCurvature;
            }
        }

        prediction.Loss = double.IsFinite(sum) ? sum : double.NaN;
        if (noiseSlopes is null || double.IsNaN(prediction.Loss))
        {
            return;
        }

        prediction.Gradient = new double[noiseSlopes.Length];
        prediction.Curvature = new(noiseSlopes.Length);
        AddDerivatives(prediction, prediction.Slopes, byMean, prediction.Weights);
        if (model.NoiseVaries)
        {
            AddDerivatives(prediction, noiseSlopes, byNoise, noiseWeights);
        }
    }

    /// <summary>A parameter whose slopes overflow or are undefined here gets none, so that the others can still move.</summary>
    private void AddDerivatives(Prediction prediction, double[][] slopes, double[] bySlope, double[] weights)
    {
        for (var a = 0; a < slopes.Length; a++)
        {
            var weighted = Vectors.Times(slopes[a], weights);
            var gradient = Vectors.Dot(slopes[a], bySlope);
            if (!double.IsFinite(gradient + Vectors.Dot(weighted, slopes[a])))
            {
                slopes[a] = zeros;
                continue;
            }

            prediction.Gradient[a] += gradient;
            for (var b = 0; b <= a; b++)
            {
                prediction.Curvature![b, a] = prediction.Curvature[a, b] += Vectors.Dot(weighted, slopes[b]);
            }
        }
    }

    private sealed record ChannelValue(ObservedValue Observed, int Channel);

    private sealed record Lane(Prediction Prediction, double[] Values, int Axis, double[]? MeanSlopes, double[]? NoiseSlopes);
}
