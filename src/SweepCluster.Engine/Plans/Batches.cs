using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Plans;

internal static class Batches
{
    /// <summary>
    /// Starts any points of a grid, on a simulator for which every axis is a lane axis. False means that none is a point.
    /// </summary>
    public static bool StartAt(this Simulator simulator, Feed feed, Grid grid, ReadOnlySpan<long> points)
    {
        simulator.Bind(feed);
        simulator.SetLaneCount(points.Length);
        for (var axis = 0; axis < grid.Axes.Count; axis++)
        {
            var values = simulator.LaneAxis(axis, grid.Values[axis][0]);
            for (var point = 0; point < values.Length; point++)
            {
                values[point] = grid.ValueOf(points[point], axis);
            }
        }

        return simulator.StartBatch();
    }
}
