using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Checks a table of parameters. A row that breaks a bound is refused, since leaving it out would bias the spread.</summary>
internal static class TableChecks
{
    private const string Remedy = "Correct the row, or remove it.";

    /// <summary>The table by itself.</summary>
    public static void Check(ParameterSets table, Job job, Model model)
    {
        var place = ParameterSets.PlaceOf();
        Require.That(table.Columns.Count > 0 && table.Rows > 0, place, "The table needs a column and a row.");
        Require.That(
            table.Columns.Select(column => column.Values.Count).All(count => count == table.Rows)
                && new[] { table.Numbers.Count, table.Labels.Count }.All(count => count == 0 || count == table.Rows),
            place,
            "The table's columns, numbers and labels must be equally long.");
        Require.That(
            (long)table.Rows * table.Columns.Count <= ParameterSets.MostValues,
            place,
            $"The table may have {ParameterSets.MostValues:N0} values at most. Use fewer rows.");
        var runs = (long)table.Rows * (job.Random?.Runs ?? 1);
        Require.That(
            runs <= Limits.Runs,
            job.IsRandom ? new(JobPart.Random, Key: "runs") : place,
            $"A simulation may have {Limits.Runs:N0} runs in all, and the table's {table.Rows:N0} rows make {runs:N0}. "
            + $"Use fewer rows{(job.IsRandom ? ", or set fewer runs for each under [random]" : "")}.");
        Require.Distinct(table.Columns.Select(column => column.Parameter), (_, name) => ParameterSets.PlaceOf(name), "column");
        foreach (var column in table.Columns)
        {
            CheckColumn(column, job, model);
        }
    }

    /// <summary>What follows from the rows in one scenario, such as other parameters and initial values.</summary>
    public static void CheckRows(ParameterSets table, RegionPlan scenario, bool isOneOfSeveral)
    {
        var grid = scenario.Grid;
        var constraints = scenario.Kernels.Source.Constraints;
        var isOfRows = constraints.Select(one => Node.AxesOf([one.Value]).Any(axis => axis >= grid.FirstColumn)).ToArray();
        for (var point = 0L; point < grid.Combinations; point++)
        {
            var values = scenario.Kernels.ConstrainedAt(scenario.Inputs, grid.ValuesOf(point));
            int[] broken = [.. Enumerable.Range(0, values.Length).Where(i => !constraints[i].Bound.Allows(values[i]))];

            // A point of the grid that breaks a bound whatever the row is left out, as it is in any simulation.
            if (broken.Length > 0 && broken.All(i => isOfRows[i]))
            {
                var name = Results.Run.NameOf(scenario.Name, grid.Describe(point));
                var where = isOneOfSeveral || grid.FirstColumn > 0 ? $" in {name}" : "";
                throw new JobException(
                    ParameterSets.PlaceOf(row: (int)(point % table.Rows)),
                    $"With this row{where}, {constraints[broken[0]].Describe(values[broken[0]])}. {Remedy}");
            }
        }
    }

    private static void CheckColumn(Setting column, Job job, Model model)
    {
        var (name, values) = column;
        var parameter = model.Parameters[model.RequireParameter(name, ParameterSets.PlaceOf(name))];
        Require.That(
            job.Grid.All(setting => setting.Parameter != name),
            new(JobPart.Setting, name),
            $"{name} is set both here and by a column of the table. Remove it here, or add ignore = [\"{name}\"] to the table's keys.");
        Bound[] bounds = [.. parameter.Bounds()];
        bool IsAllowed(double value) => double.IsFinite(value) && Array.TrueForAll(bounds, bound => bound.Allows(value));

        if (Enumerable.Range(0, values.Count).Where(row => !IsAllowed(values[row])).ToList() is [var first, .. var others])
        {
            var rule = double.IsFinite(values[first]) ? string.Join(" and ", bounds) : "a finite number";
            var likewise = others.Count > 0 ? $" In all, {others.Count + 1:N0} of the {values.Count:N0} rows have such a value." : "";
            throw new JobException(ParameterSets.PlaceOf(name, first), $"{name} must be {rule}, not {values[first]}. {Remedy}{likewise}");
        }
    }
}
