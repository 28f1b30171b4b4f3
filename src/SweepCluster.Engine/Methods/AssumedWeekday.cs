using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

internal static class AssumedWeekday
{
    /// <summary>A warning if a model names the weekday where there are no dates.</summary>
    public static Warning? Of(RegionPlan region) => region.Inputs.FirstWeekday is null && region.Kernels.Bound.Model.FirstUseOfWeekday is not null
        ? new(WarningKind.Data, null, "The times have no dates, so weekday takes day 1 for a Monday.")
        : null;
}
