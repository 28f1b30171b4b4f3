using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

internal static class SettingWarnings
{
    /// <summary>A warning for each setting whose place others have taken, and one if a date is wanted and missing.</summary>
    public static IEnumerable<Warning> Of(RegionPlan region)
    {
        var bound = region.Kernels.Bound;
        foreach (var name in region.Settings.Select(setting => setting.Parameter))
        {
            var parameter = bound.Model.FindParameter(name);
            if (bound.IsDisplaced[parameter])
            {
                var why = BindingChecks.WhyDisplaced(bound, parameter);
                yield return new(WarningKind.Data, name, $"The setting of {name} has no effect, because {why}.");
            }
        }

        if (region.Inputs.DayZero is null && bound.Model.FirstUseOfWeekday is not null)
        {
            yield return new(WarningKind.Data, null, "The times have no dates, so weekday takes day 1 for a Monday.");
        }
    }
}
