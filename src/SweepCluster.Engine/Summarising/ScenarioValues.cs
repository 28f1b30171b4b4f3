using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Summarising;

/// <summary>The parameters that any scenario sets, which every run lists.</summary>
internal sealed class ScenarioValues(Plan plan)
{
    private readonly int[] parameters = SetByScenarios(plan);

    /// <summary>One that is displaced there is NaN.</summary>
    public AxisValue[] At(KernelCache kernels, RegionInputs inputs, double[] point)
    {
        var values = parameters.Length == 0 ? [] : kernels.ParametersAt(inputs, point);
        return Array.ConvertAll(
            parameters, one => new AxisValue(plan.Model.Parameters[one].Name, kernels.Bound.IsDisplaced[one] ? double.NaN : values[one]));
    }

    /// <summary>A scenario that sets R0 or its partner also takes the other from a table.</summary>
    private static int[] SetByScenarios(Plan plan)
    {
        var (model, options) = (plan.Model, plan.Job.Simulation!);
        int[] set = [.. options.Scenarios.SelectMany(one => one.Settings).Select(one => model.FindParameter(one.Parameter)).Distinct()];
        return options.Table is not null && set.Intersect(model.EitherOfR0).Any() ? [.. set.Union(model.EitherOfR0)] : set;
    }
}
