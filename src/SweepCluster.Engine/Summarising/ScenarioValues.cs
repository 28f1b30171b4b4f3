using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Summarising;

/// <summary>The parameters that any scenario sets, which every run lists.</summary>
internal sealed class ScenarioValues(Plan plan)
{
    private readonly int[] parameters =
    [
        .. plan.Job.Simulation!.Scenarios.SelectMany(one => one.Settings).Select(one => plan.Model.FindParameter(one.Parameter)).Distinct(),
    ];

    /// <summary>One that is displaced there is NaN.</summary>
    public AxisValue[] At(KernelCache kernels, RegionInputs inputs, double[] point)
    {
        var values = parameters.Length == 0 ? [] : kernels.ParametersAt(inputs, point);
        return Array.ConvertAll(
            parameters, one => new AxisValue(plan.Model.Parameters[one].Name, kernels.Bound.IsDisplaced[one] ? double.NaN : values[one]));
    }
}
