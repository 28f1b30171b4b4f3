using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>
/// Simulates the means and noises of a region's observations, with their exact slopes. A lane is one point and one parameter's direction.
/// </summary>
internal sealed class Predictor
{
    private const int MostLanes = 256;

    /// <summary>
    /// The length of a direction. It is so short that no derivative overflows before its value does, and a power of 2 changes no digit.
    /// </summary>
    private const double DirectionLength = 1.0 / (1UL << 63);

    // A run that is not stiff takes one to three adaptive steps a day, and a few dozen where its rows are far apart.
    private const int UsualStepsPerRow = 5;
    private const int UsualSteps = 250;

    private readonly RegionInputs inputs;
    private readonly ParameterSpace space;
    private readonly SimulatorPool pool;
    private readonly TangentModel model;

    // In order of row.
    private readonly Observation[] observations;

    // All slopes that are known to be 0 share it.
    private readonly double[] zeros;

    public Predictor(RegionInputs inputs, ParameterSpace space, SimulatorPool pool)
    {
        this.inputs = inputs;
        this.space = space;
        this.pool = pool;
        model = TangentModel.Of(space);
        var all = inputs.Channels.SelectMany((channel, i) => channel.Values.Select(value => new Observation(value.Row, i, Place: 0)));
        observations = [.. all.Select((one, place) => one with { Place = place }).OrderBy(one => one.Row)];
        zeros = new double[observations.Length];
    }

    public TangentModel Model => model;

    /// <summary>The losses are left at 0, unless the simulation failed.</summary>
    public Prediction[] Run(IReadOnlyList<Query> queries)
    {
        var lanes = new List<Lane>();
        Prediction[] predictions = [.. queries.Select(query => AddLanes(query, lanes))];
        foreach (var batch in lanes.Chunk(MostLanes))
        {
            Simulate(batch);
        }

        return predictions;
    }

    private Prediction AddLanes(Query query, List<Lane> lanes)
    {
        var prediction = new Prediction(observations.Length);
        var values = space.ValuesAt(query.Position);
        if (query.WithSlopes)
        {
            prediction.Slopes = Array.ConvertAll(values, _ => zeros);
            prediction.NoiseSlopes = model.NoiseVaries ? [.. prediction.Slopes] : [];
        }

        if (!query.WithSlopes || model.Smooth.Length == 0)
        {
            lanes.Add(new(prediction, values, Axis: -1, null, null));
            return prediction;
        }

        foreach (var axis in model.Smooth)
        {
            var ofMeans = prediction.Slopes[axis] = new double[observations.Length];
            var ofNoises = model.NoiseVaries ? prediction.NoiseSlopes[axis] = new double[observations.Length] : null;
            lanes.Add(new(prediction, values, axis, ofMeans, ofNoises));
        }

        return prediction;
    }

    private void Simulate(Lane[] lanes)
    {
        var simulator = pool.For(model.Compiled, lanes: 1);
        var parameters = space.Parameters;
        simulator.Bind(inputs);
        simulator.SetLaneCount(lanes.Length);
        for (var axis = 0; axis < parameters.Count; axis++)
        {
            var values = simulator.LaneAxis(axis, lanes[0].Values[axis]);
            var directions = simulator.LaneAxis(parameters.Count + axis, 0);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                values[lane] = lanes[lane].Values[axis];
                directions[lane] = lanes[lane].Axis == axis ? DirectionLength * parameters[axis].SlopeAt(values[lane]) : 0;
            }
        }

        var isAlive = simulator.StartBatch();
        if (isAlive)
        {
            Record(simulator, lanes);
        }

        for (var lane = 0; lane < lanes.Length; lane++)
        {
            var prediction = lanes[lane].Prediction;
            prediction.Loss = isAlive ? simulator.Slot(0)[lane] : double.NaN;
            prediction.IsSimulated = prediction.Loss == 0;
            prediction.MayBeStiff = prediction.IsSimulated && model.TriesSlot >= 0 && AreMany(simulator.Slot(model.TriesSlot)[lane]);
        }
    }

    private bool AreMany(double tries)
    {
        var rows = (double)inputs.Rows * inputs.Timeline.StepsPerRow;
        return tries + (AdaptiveStepper.FreeStepsPerRow * rows) > Math.Max(UsualStepsPerRow * rows, UsualSteps);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(Simulator simulator, Lane[] lanes)
    {
        var toTangent = 2 * inputs.Channels.Count;
        foreach (var (row, channel, place) in observations)
        {
            if (row > simulator.Row)
            {
                simulator.Advance(row);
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
                lane.MeanSlopes?[place] = meanSlopes[i] / DirectionLength;
                lane.NoiseSlopes?[place] = noiseSlopes[i] / DirectionLength;
            }
        }
    }

    /// <param name="Place">Among the observations of all channels, laid end to end.</param>
    private sealed record Observation(int Row, int Channel, int Place);

    private sealed record Lane(Prediction Prediction, double[] Values, int Axis, double[]? MeanSlopes, double[]? NoiseSlopes);
}
