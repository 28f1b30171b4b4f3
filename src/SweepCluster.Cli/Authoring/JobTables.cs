using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cli.Authoring;

/// <summary>The tables in which a user can see that a spec says what they meant.</summary>
internal static class JobTables
{
    /// <summary>Every parameter of the model, with where its values come from.</summary>
    public static TextTable Parameters(Job job)
    {
        var kind = job.Simulation is null ? "region" : "scenario";
        var ownSettings = job.Simulation?.Scenarios.Select(scenario => scenario.Settings).ToList()
            ?? [.. job.Regions.Select(region => region.Settings)];
        var table = new TextTable("Parameter", "Values", "Set by");
        foreach (var parameter in job.Model.Parameters)
        {
            var own = ownSettings.Count(settings => settings.Any(setting => setting.Parameter == parameter.Name));
            var shared = job.Grid.FirstOrDefault(setting => setting.Parameter == parameter.Name);
            var values = shared is null ? (parameter.Default ?? "none") : Values(shared);
            var source = shared is null ? "the model" : "the spec";
            if (own == ownSettings.Count)
            {
                table.Add(parameter.Name, "see below", $"each {kind}");
            }
            else
            {
                table.Add(parameter.Name, values, own == 0 ? source : $"{source}, except in {Numbers.Counted(own, kind)}");
            }
        }

        return table;
    }

    /// <summary>The first regions or scenarios, each with its own settings and the size of its grid.</summary>
    public static TextTable Grids(Sweep sweep, int most)
    {
        var job = sweep.Job;
        var table = job.Simulation is null
            ? new TextTable("Region", "Day 0", "Last count", "Counts", "Combinations", "Own settings") { Numeric = [3, 4] }
            : new TextTable("Scenario", "Combinations", "Own settings") { Numeric = [1] };
        foreach (var (index, grid) in sweep.Grids.Take(most).Index())
        {
            if (job.Simulation is { } simulation)
            {
                table.Add(grid.Name, $"{grid.Combinations:N0}", Own(simulation.Scenarios[index].Settings));
                continue;
            }

            var region = job.Regions[index];
            var last = region.Start.AddDays(region.Observations[^1].Day + job.Fit.ShiftDays);
            table.Add(
                grid.Name, $"{region.Start:yyyy-MM-dd}", $"{last:yyyy-MM-dd}", $"{region.Observations.Count:N0}",
                $"{grid.Combinations:N0}", Own(region.Settings));
        }

        return table;
    }

    private static string Own(IEnumerable<Setting> settings) =>
        string.Join("; ", settings.Select(setting => $"{setting.Parameter} = {Values(setting)}"));

    private static string Values(Setting setting) => setting.Values.Count <= 5
        ? string.Join(", ", setting.Values.Select(value => $"{value:g12}"))
        : $"{setting.Values.Min():g12} to {setting.Values.Max():g12} ({setting.Values.Count:N0} values)";
}
