using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Simulators;

namespace SweepCluster.Engine.Plans;

/// <summary>One region or scenario, ready to run.</summary>
/// <param name="Index">Its place in the job.</param>
/// <param name="Settings">The job's grid with its own settings laid over it.</param>
internal sealed record Setup(int Index, string Name, IReadOnlyList<Setting> Settings, Grid Grid, Family Family, Feed Feed)
{
    public double[] ParametersAt(long point) => Family.ParametersAt(Feed, Grid.ValuesOf(point));

    public string NameOf(int parameter) => Family.Shape.Model.Parameters[parameter].Name;

    public long Steps => Family.Timeline.Steps(Feed.Rows);
}
