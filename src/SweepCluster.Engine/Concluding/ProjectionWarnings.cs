using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>What goes wrong in a region's projections, and which of their changes do less than they seem to.</summary>
internal static class ProjectionWarnings
{
    public static IEnumerable<Warning> Of(RegionDraft fit)
    {
        var runs = ProjectedRun.AllOf(fit.Plan, fit.Region).ToDictionary(run => run.Projection.Name);
        var faults =
            from projection in fit.Job.Projections
            from fault in runs.TryGetValue(projection.Name, out var run) ? FaultsOf(fit, run) : ["ends before day 0, and is left out."]
            select $"The projection '{projection.Name}' {fault}";
        var idle = fit.Result.Projections.Where(projected => projected.Changes.Count > 0).SelectMany(projected =>
            projected.Projection.IsFromStart ? UnusedChanges(fit, projected) : new LostChanges(fit, projected).Find());
        return faults.Concat(idle).Select(message => new Warning(WarningKind.Projection, null, message));
    }

    private static IEnumerable<string> FaultsOf(RegionDraft fit, ProjectedRun run)
    {
        var changed = new ChangedParameters(fit, run);
        var (lost, runs) = (changed.LostEvents.Count, changed.Draws.Points.Count);
        var share = lost < runs ? $" This happens in {lost:N0} of its {runs:N0} runs." : "";
        return FaultsOfValues(fit, run, changed).Concat(changed.LostEvents.Take(1).Select(first => first + share));
    }

    private static IEnumerable<string> FaultsOfValues(RegionDraft fit, ProjectedRun run, ChangedParameters changed)
    {
        var runs = changed.Draws.Points.Count;
        if (changed.Broken is [var first, ..])
        {
            return changed.Broken.Count == runs
                ? [$"breaks a bound, and so has no curves: {first}."]
                : [$"breaks a bound in {changed.Broken.Count:N0} of its {runs:N0} runs, which are left out. In the first, {first}."];
        }

        foreach (var parameter in fit.Region.Kernels.Reported)
        {
            var value = changed.Centre[parameter];
            if (fit.Plan.Model.Parameters[parameter].Bounds().FirstOrDefault(bound => !bound.Allows(value)) is { } broken)
            {
                return [$"makes {fit.Region.NameOf(parameter)} {value:G6}, though it must be {broken}."];
            }
        }

        return Warnings.FaultsOfRun(fit, run.Rows, run.Changes);
    }

    /// <summary>A counterfactual's change is never too late. But no formula may read it, as where a default has been replaced.</summary>
    private static IEnumerable<string> UnusedChanges(RegionDraft fit, ProjectedCurves projected)
    {
        var bound = fit.Region.Free.Kernels.Bound;
        var changed = projected.Changes.Select(change => change.Parameter).ToHashSet();
        var used = new HashSet<string>();
        var formulas = new Stack<Formula>(bound.Model.Equations.Concat(bound.OtherUses));
        while (formulas.TryPop(out var formula))
        {
            foreach (var name in formula.Names.Select(name => name.Text).Where(used.Add))
            {
                var parameter = changed.Contains(name) ? -1 : bound.Model.FindParameter(name);
                if (parameter >= 0 && bound.FormulaOf(parameter) is { } ofParameter)
                {
                    formulas.Push(ofParameter);
                }
            }
        }

        return projected.Changes.GroupBy(change => ElementName.ArrayOf(change.Parameter), change => change.Parameter)
            .Where(elements => !elements.Any(used.Contains))
            .Select(elements => $"In the projection '{projected.Projection.Name}', the change of {elements.Key} has no effect: "
                + "with these settings nothing depends on it.");
    }
}
