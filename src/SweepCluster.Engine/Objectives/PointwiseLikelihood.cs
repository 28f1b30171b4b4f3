using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>The kernel that gives each observation's own log likelihood.</summary>
internal sealed class PointwiseLikelihood(KernelCache kernels) : IModelPart<PointwiseLikelihood>
{
    private readonly CompiledModel compiled =
        new(RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, new PredictionRecorder(kernels.Comparisons)), Dependence.Axes);

    public static PointwiseLikelihood Create(KernelCache kernels) => new(kernels);

    /// <summary>The observations of all channels, laid end to end. Their numbers are by point, and NaN where it has no run.</summary>
    public List<Observation> Predict(RegionInputs inputs, IReadOnlyList<double[]> points, SimulatorPool pool)
    {
        double[] Unknown() => [.. points.Select(_ => double.NaN)];
        LossTerm[] terms = [.. kernels.Comparisons.Select(comparison => new LossTerm(comparison.Series.Loss))];
        var observations = inputs.Channels
            .SelectMany((channel, i) => channel.Values.Select(value => new Observation(i, value, Unknown(), Unknown(), Unknown())))
            .ToList();
        var simulator = pool.For(compiled, lanes: 1);
        foreach (var (index, batch) in points.Chunk(CompiledModel.MaxLanes).Index())
        {
            if (!simulator.StartAt(inputs, batch))
            {
                continue;
            }

            foreach (var (channel, observed, logLikelihoods, allMeans, allNoises) in observations.OrderBy(one => one.Observed.Row))
            {
                simulator.Advance(observed.Row);
                var constant = terms[channel].Loss.Constant(observed);
                var statuses = simulator.Slot(0);
                var means = simulator.Slot(1 + (2 * channel));
                var noises = simulator.Slot(2 + (2 * channel));
                means[..batch.Length].CopyTo(allMeans.AsSpan(index * CompiledModel.MaxLanes));
                noises[..batch.Length].CopyTo(allNoises.AsSpan(index * CompiledModel.MaxLanes));
                for (var lane = 0; lane < batch.Length; lane++)
                {
                    var loss = statuses[lane] == 0 ? terms[channel].At(observed, means[lane], noises[lane]).Value : double.NaN;
                    logLikelihoods[(index * CompiledModel.MaxLanes) + lane] = -(loss + constant);
                }
            }
        }

        return observations;
    }

    public sealed record Observation(int Channel, ObservedValue Observed, double[] LogLikelihoods, double[] Means, double[] Noises);
}
