using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Summarising;

/// <summary>Says where the spread over a table's rows, or over a design's points, is not what it seems.</summary>
internal static class SpreadWarnings
{
    private const int MostNamed = 8;

    public static IEnumerable<Warning> Of(Plan plan, IReadOnlyList<Run> runs)
    {
        if (plan.Job is { Sensitivity: null, Simulation.Table: null })
        {
            return [];
        }

        var ofScenarios = plan.Regions.SelectMany(scenario => OfPinnedColumns(scenario, plan), (one, warning) => (one.Name, warning))
            .Concat(OfLatePeaks(plan, runs));
        return OfIdle(plan).Concat(RepeatedWarnings.OfScenarios(ofScenarios, $"{plan.Regions.Count:N0} scenarios"));
    }

    private static IEnumerable<Warning> OfIdle(Plan plan)
    {
        if (new IdleParameters(plan).Everywhere.ToList() is [_, ..] idle)
        {
            var names = string.Join(", ", idle.Take(MostNamed)) + (idle.Count > MostNamed ? " and so on" : "");
            var them = idle.Count == 1 ? "it" : "them";
            var outcome = plan.Job.Sensitivity is null
                ? $"the table's values for {them} change no run"
                : $"the indices of 0 for {them} are no finding";
            yield return new(WarningKind.Data, null, $"With these settings nothing depends on {names}, so {outcome}.");
        }
    }

    /// <summary>A column takes the place of its parameter's formula, so it does not follow a change in what that formula names.</summary>
    private static IEnumerable<Warning> OfPinnedColumns(RegionPlan scenario, Plan plan)
    {
        var (model, bound, simulation) = (plan.Model, scenario.Kernels.Bound, plan.Job.Simulation!);
        var own = simulation.Scenarios[scenario.Index].Settings;
        HashSet<string> columns = [.. simulation.Table?.Columns.Select(column => column.Parameter) ?? []];
        columns.ExceptWith(own.Select(setting => setting.Parameter));
        foreach (var changed in own.Concat(plan.Job.Grid.Where(setting => setting.IsAxis)).Select(one => one.Parameter).Distinct())
        {
            // Either of R0 and its partner may be given, and the other follows, so neither is pinned.
            var seen = new HashSet<int>(model.EitherOfR0);
            IEnumerable<int> SetUsers(int parameter) => bound.Users(parameter).Where(seen.Add)
                .SelectMany(user => bound.Bindings[user] is Binding.Default ? SetUsers(user) : [user]);

            foreach (var column in SetUsers(model.FindParameter(changed)).Select(scenario.NameOf).Where(columns.Contains))
            {
                yield return new(
                    WarningKind.Data,
                    column,
                    $"The model works out {column} from {changed}, but the table's column fixes it, so it does not follow the change of "
                    + $"{changed}. To let it follow, add ignore = [\"{column}\"] to the table's keys.");
            }
        }
    }

    private static IEnumerable<(string Where, Warning Warning)> OfLatePeaks(Plan plan, IReadOnlyList<Run> runs)
    {
        var inputs = plan.Regions[0].Inputs;
        var end = inputs.RoundTimeOf(inputs.Rows);
        foreach (var scenario in runs.GroupBy(run => run.Scenario, run => run.PeakTime >= end * (1 - 1e-9)))
        {
            var share = scenario.Average(isLate => isLate ? 1.0 : 0);
            if (share > 0.5)
            {
                yield return (scenario.Key, new(
                    WarningKind.Data,
                    null,
                    $"In {100 * share:F0} % of the runs {plan.Model.Definition.Roles.Peak} is greatest at the last time, so they have not "
                    + "peaked, and their peak and its time only mark the end. Raise 'until'."));
            }
        }
    }
}
