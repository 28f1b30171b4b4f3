using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[estimate]</c> and <c>[optimiser]</c>.</summary>
internal static class EstimateSection
{
    /// <param name="dayZero">The date from which dates are counted, if every region has the same.</param>
    public static EstimatedParameter Parameter(TomlValue entry, SettingReader settings, DateOnly? dayZero)
    {
        var keys = Keys(entry);
        var areDates = SettingReader.HasDates(entry);
        if (areDates && dayZero is null)
        {
            throw entry.Error(
                $"A range of dates for '{entry.Key}' needs dated counts and one day 0 for all regions. Set 'start' in [data], or " +
                "give the range as times since day 0.");
        }

        var from = Read(keys.Require("from", "1"));
        var to = Read(keys.Require("to", "5"));
        if (from >= to)
        {
            throw entry.Error($"The range for '{entry.Key}' needs 'from' below 'to'. To fix a parameter, set it in [grid].");
        }

        return new(entry.Key, from, to)
        {
            LogScale = SettingReader.IsLog(keys, from),
            Start = keys.Find("start") is { } start ? Read(start) : null,
            Shared = keys.Find("shared")?.AsBoolean() ?? false,
        };

        double Read(TomlValue value) => areDates && value.TryDate() is null
            ? throw value.Expected("a date, like the rest of its range")
            : settings.Time(value, dayZero) + 0.0;
    }

    public static OptimiserOptions Optimiser(TomlSection? section)
    {
        var defaults = new OptimiserOptions();
        section?.Allow("starts", "seed", "intervals");
        return new()
        {
            Starts = section?.Find("starts")?.AsInteger(1, Limits.Starts) ?? defaults.Starts,
            Seed = section?.Find("seed")?.AsLong() ?? defaults.Seed,
            Intervals = section?.Find("intervals")?.AsBoolean() ?? defaults.Intervals,
        };
    }

    private static TomlSection Keys(TomlValue entry)
    {
        if (entry.Kind != TomlKind.Section)
        {
            throw entry.Error(
                $"'{entry.Key}' needs a range, such as {{ from = 1, to = 5 }}. To fix it or to list its values, set it in [grid].");
        }

        var keys = entry.AsSection();
        return (keys.Find("step") ?? keys.Find("count")) is { } stray
            ? throw stray.KeyError($"An estimate has no grid. Remove '{stray.Key}', or move '{entry.Key}' to [grid].")
            : keys.Allow("from", "to", "log", "start", "shared");
    }
}
