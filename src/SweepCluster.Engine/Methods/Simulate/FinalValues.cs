using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>The last values of a deterministic run's outputs. It shares the trajectories' kernel, and so their digits.</summary>
internal static class FinalValues
{
    /// <param name="series">Places among the model's series.</param>
    /// <param name="points">At most <see cref="CompiledModel.MaxLanes"/>.</param>
    /// <returns>For each point, a value for each series. All are NaN for a run that stops.</returns>
    public static double[][] Of(SimulatorPool pool, RegionPlan scenario, int[] series, double[][] points)
    {
        if (series.Length == 0)
        {
            return Array.ConvertAll(points, _ => Array.Empty<double>());
        }

        var kernels = scenario.Kernels;
        var simulator = pool.For(kernels.Trace(kernels.Bound.Model.Series, scenario.Inputs.Timeline, null), lanes: 1);
        var isAlive = simulator.StartAt(scenario.Inputs, points);
        if (isAlive)
        {
            simulator.Advance(scenario.Inputs.Rows);
        }

        double Last(int one, int lane) => isAlive && simulator.Slot(0)[lane] == 0 ? simulator.Slot(1 + one)[lane] : double.NaN;
        return [.. points.Select((_, lane) => Array.ConvertAll(series, one => Summaries.Stored(Last(one, lane))))];
    }
}
