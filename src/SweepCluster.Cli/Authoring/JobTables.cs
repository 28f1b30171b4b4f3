using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cli.Authoring;

/// <summary>The tables in which a user can see that a spec says what they meant.</summary>
internal static class JobTables
{
    /// <summary>Every parameter of the model, with where its values come from.</summary>
    public static TextTable Parameters(Job job)
    {
        var kind = job.Simulation is null ? "region" : "scenario";
        var ownNames = job.Simulation?.Scenarios.Select(scenario => NamesIn(scenario.Settings, [])).ToList()
            ?? [.. job.Regions.Select(region => NamesIn(region.Settings, region.Formulas))];
        var uncertain = job.Sensitivity?.Parameters ?? [];
        var inSpec = job.Estimate.Select(estimated => (estimated.Parameter, Values: Values(estimated)))
            .Concat(uncertain.Select(one => (Parameter: one.Name, Values: $"{one.Distribution}{Ends(one.From, one.To)}")))
            .Concat(job.Grid.Select(setting => (setting.Parameter, Values: Values(setting))))
            .ToDictionary();
        var inTable = (job.Simulation?.Table?.Columns ?? []).ToDictionary(column => column.Parameter, Values);
        (string Name, string Values, string Source) Describe(Parameter parameter)
        {
            var own = ownNames.Count(names => names.Contains(parameter.Name));
            var values = inSpec.GetValueOrDefault(parameter.Name) ?? parameter.Default ?? "none";
            var source = inSpec.ContainsKey(parameter.Name) ? "the spec" : "the model";
            if (inTable.TryGetValue(parameter.Name, out var ofRows))
            {
                (values, source) = (ofRows, "the table");
            }

            return own == ownNames.Count
                ? (parameter.Name, "see below", $"each {kind}")
                : (parameter.Name, values, own == 0 ? source : $"{source}, except in {Numbers.Counted(own, kind)}");
        }

        // The fixed elements of an array share a row, and so do those that have one prior or distribution.
        var varying = job.Grid.Where(setting => setting.IsAxis).Select(setting => setting.Parameter)
            .Concat(job.Estimate.Select(estimated => estimated.Parameter))
            .Concat(uncertain.Select(one => one.Name))
            .ToHashSet();
        var rows = job.Model.Parameters.Select(Describe)
            .GroupBy(row => (
                Name: varying.Contains(row.Name) && !job.IsBayesian && uncertain.All(one => one.Name != row.Name)
                    ? row.Name
                    : ElementName.ArrayOf(row.Name),
                Prior: varying.Contains(row.Name) ? row.Values : null,
                row.Source));
        var table = new TextTable("Parameter", "Values", "Set by");
        foreach (var row in rows)
        {
            table.Add(row.Count() == 1 ? row.First().Name : row.Key.Name, OfElements([.. row.Select(one => one.Values)]), row.Key.Source);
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
                table.Add(grid.Name, $"{grid.Combinations:N0}", Own(simulation.Scenarios[index].Settings, []));
                continue;
            }

            var region = job.Regions[index];
            var times = TimesOf(region);
            var first = region.IsNumbered ? "time 0" : $"{region.Start:yyyy-MM-dd}";
            var last = region.IsNumbered
                ? $"time {times.Max():g6}"
                : $"{region.Start.AddDays((int)times.Max() + job.Fit.ShiftDays):yyyy-MM-dd}";
            table.Add(grid.Name, first, last, $"{times.Count:N0}", $"{grid.Combinations:N0}", Own(region.Settings, region.Formulas));
        }

        return table;
    }

    private static List<double> TimesOf(Region region) =>
    [
        .. region.Observations.Select(observation => (double)observation.Day),
        .. region.Measurements.SelectMany(series => series).Select(measurement => measurement.Time),
    ];

    private static HashSet<string> NamesIn(IEnumerable<Setting> settings, IEnumerable<Change> formulas) =>
        [.. settings.Select(setting => setting.Parameter), .. formulas.Select(formula => formula.Parameter)];

    private static string Own(IEnumerable<Setting> settings, IEnumerable<Change> formulas) => string.Join("; ", settings
        .Select(setting => (setting.Parameter, Values: Values(setting), IsAlone: setting.IsAxis))
        .Concat(formulas.Select(formula => (formula.Parameter, Values: formula.Formula, IsAlone: false)))
        .GroupBy(own => own.IsAlone ? own.Parameter : ElementName.ArrayOf(own.Parameter))
        .Select(own => $"{(own.Count() == 1 ? own.First().Parameter : own.Key)} = {OfElements([.. own.Select(one => one.Values)])}"));

    private static string OfElements(List<string> values) => values switch
    {
        [var only] => only,
        _ when values.TrueForAll(value => value == values[0]) => $"{values[0]} ({values.Count:N0} elements)",
        { Count: <= 6 } => $"[{string.Join(", ", values)}]",
        _ => $"[{string.Join(", ", values[..4])}, ...] ({values.Count:N0} elements)",
    };

    private static string Values(EstimatedParameter estimated) =>
        (estimated.Prior is { } prior ? $"prior {prior}" : "estimated")
        + Ends(estimated.From, estimated.To)
        + $"{(estimated.LogScale ? ", log" : "")}{(estimated.Shared ? ", shared" : "")}";

    private static string Ends(double? from, double? to) =>
        (from > double.NegativeInfinity ? $" from {from:g12}" : "") + (to < double.PositiveInfinity ? $" to {to:g12}" : "");

    private static string Values(Setting setting) => setting.Values.Count <= 5
        ? string.Join(", ", setting.Values.Select(value => $"{value:g12}"))
        : $"{setting.Values.Min():g12} to {setting.Values.Max():g12} ({setting.Values.Count:N0} values)";
}
