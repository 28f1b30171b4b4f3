using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>The kernel that gives each observation's mean and noise, with no slopes.</summary>
internal sealed class MeanModel(KernelCache kernels) : IModelPart<MeanModel>
{
    private readonly CompiledModel compiled =
        new(RecurrenceBuilder.Build(kernels.Bound, kernels.Timeline, new PredictionRecorder(kernels.Comparisons)), Dependence.Axes);

    public static MeanModel Create(KernelCache kernels) => new(kernels);

    /// <summary>Fills in some of the inputs' observations at each point.</summary>
    public void Predict(IReadOnlyList<ExpectedCount> counts, RegionInputs inputs, IReadOnlyList<double[]> points, SimulatorPool pool)
    {
        var simulator = pool.For(compiled, lanes: 1);
        foreach (var (index, batch) in points.Chunk(CompiledModel.MaxLanes).Index())
        {
            if (!simulator.StartAt(inputs, batch))
            {
                continue;
            }

            foreach (var count in counts.OrderBy(one => one.Observed.Row))
            {
                simulator.Advance(count.Observed.Row);
                var statuses = simulator.Slot(0)[..batch.Length];
                var means = simulator.Slot(1 + 2 * count.Channel);
                var noises = simulator.Slot(2 + 2 * count.Channel);
                count.Take(index * CompiledModel.MaxLanes, statuses, means, noises);
            }
        }
    }
}
