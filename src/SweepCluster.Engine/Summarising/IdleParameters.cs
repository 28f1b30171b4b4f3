using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Summarising;

/// <summary>Finds the columns of a table, or the uncertain parameters, on which no state, output or R0 depends.</summary>
internal sealed class IdleParameters(Plan plan)
{
    private readonly Memo<KernelCache, HashSet<string>> acting = new();
    private readonly string[] names =
    [
        .. plan.Job.Sensitivity?.Parameters.Select(one => one.Name) ?? [],
        .. plan.Job.Simulation!.Table?.Columns.Select(column => column.Parameter) ?? [],
    ];

    /// <summary>Those that have an effect in no scenario.</summary>
    public IEnumerable<string> Everywhere =>
        names.Where(name => !plan.Regions.Any(scenario => Varies(name, scenario) && Acts(name, scenario)));

    /// <summary>Refuses one that would pass for R0, or that other settings cancel. A dummy that the model never uses is allowed.</summary>
    public void Check()
    {
        if (plan.Model.Definition.Roles.R0 is { } r0 && names.Contains(r0)
            && plan.Regions.FirstOrDefault(scenario => Varies(r0, scenario) && !Acts(r0, scenario)) is { } mislabelled)
        {
            throw Fault(r0, mislabelled, ", so the runs would be reported with an R0 that they do not have");
        }

        foreach (var name in Everywhere)
        {
            if (plan.Regions.FirstOrDefault(scenario => Varies(name, scenario) && IsDisplaced(name, scenario)) is { } cancelled)
            {
                throw Fault(name, cancelled, "");
            }
        }
    }

    /// <summary>A scenario may put a value of its own in the place of a column.</summary>
    private bool Varies(string name, RegionPlan scenario) =>
        scenario.Kernels.Bound.Bindings[plan.Model.FindParameter(name)] is not Binding.Default
        && plan.Job.Simulation!.Scenarios[scenario.Index].Settings.All(setting => setting.Parameter != name);

    private bool IsDisplaced(string name, RegionPlan scenario) => scenario.Kernels.Bound.IsDisplaced[plan.Model.FindParameter(name)];

    private bool Acts(string name, RegionPlan scenario) => acting.Get(scenario.Kernels, () => Acting(scenario.Kernels)).Contains(name);

    private HashSet<string> Acting(KernelCache kernels)
    {
        // Each is made an axis, since a table of one row has none.
        int[] axes = [.. names.Select(plan.Model.FindParameter).Where(one => kernels.Bound.Bindings[one] is not Binding.Default)];
        var varied = kernels.WithAxes(axes);
        var run = BindingChecks.RunOf(varied, plan.Job);
        var r0 = plan.Model.FindParameter(plan.Model.Definition.Roles.R0 ?? "");
        Node[] ofR0 = r0 < 0 || axes.Contains(r0) ? [] : [varied.Source.Values[r0]];
        var found = Node.AxesOf(run.Initial.Concat(run.Updates)).Union(Node.AxesOf(ofR0));
        return [.. found.Select(axis => plan.Model.Parameters[axes[axis]].Name)];
    }

    private JobException Fault(string name, RegionPlan scenario, string outcome)
    {
        var where = plan.Regions.Count > 1 ? $"In {scenario.Name}, the" : "The";
        var (why, culprit, column) = IsDisplaced(name, scenario)
            ? ($"once {BindingChecks.WhyDisplaced(scenario.Kernels.Bound, plan.Model.FindParameter(name))}", "one of them", "...")
            : ("on any state or output", "it", name);
        var fault = $"{name} has no effect {why}{outcome}. Remove {culprit}.";
        return plan.Job.Sensitivity is null
            ? new(ParameterSets.PlaceOf(name), $"{where} column {fault} The table's key ignore = [\"{column}\"] passes over a column.")
            : new(new(JobPart.Sensitivity, name), $"{where} uncertain parameter {fault}");
    }
}
