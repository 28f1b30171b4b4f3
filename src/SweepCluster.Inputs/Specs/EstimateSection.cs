using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[estimate]</c> and <c>[optimiser]</c>.</summary>
internal sealed class EstimateSection : MethodSection
{
    public override IReadOnlyList<string> Keys => ["estimate", "optimiser"];

    public override string[] ParameterPath => ["estimate"];

    public override Job Read(TomlSection root, SettingReader settings, Job job)
    {
        var keys = root.Section("optimiser")?.Allow("starts", "seed", "intervals");
        var defaults = new OptimiserOptions();
        var options = new OptimiserOptions
        {
            Starts = keys?.Find("starts")?.AsInteger(1, Limits.Starts) ?? defaults.Starts,
            Seed = keys?.Find("seed")?.AsLong() ?? defaults.Seed,
            Intervals = keys?.Find("intervals")?.AsBoolean() ?? defaults.Intervals,
        };

        // Ranges of dates must wait for the regions' day 0.
        var undated = settings.Entries(root.Section("estimate")).Where(entry => !SettingReader.HasDates(entry));
        return job with { Optimiser = options, Estimate = [.. undated.Select(entry => Parameter(entry, settings, null))] };
    }

    public override Job Complete(TomlSection root, SettingReader settings, Job job)
    {
        var dayZero = job.Regions.Select(SettingReader.DayZero).Distinct().ToList() is [var only] ? only : null;
        var all = settings.Entries(root.Section("estimate")).Select(entry => Parameter(entry, settings, dayZero)).ToList();

        // Every region may set an element of an estimated array. To set all that is estimated of it is a fault, which the engine names.
        var open = all.FindAll(one => !IsSetByEveryRegion(job, one.Parameter));
        var openArrays = open.Select(one => ElementName.ArrayOf(one.Parameter)).ToHashSet();
        return job with { Estimate = all.FindAll(one => open.Contains(one) || !openArrays.Contains(ElementName.ArrayOf(one.Parameter))) };
    }

    public override string?[]? PathTo(JobPlace place) => place.Part switch
    {
        JobPart.Estimate => ["estimate", place.Name, place.Key],
        JobPart.Optimiser => ["optimiser", place.Key],
        _ => null,
    };

    /// <param name="dayZero">The date from which dates are counted, if every region has the same.</param>
    private static EstimatedParameter Parameter(TomlValue entry, SettingReader settings, DateOnly? dayZero)
    {
        var keys = RangeKeys(entry);
        var areDates = SettingReader.HasDates(entry);
        if (areDates && dayZero is null)
        {
            throw entry.Error(
                $"A range of dates for '{entry.Key}' needs dated counts and one day 0 for all regions. Set 'start' in [data], or " +
                "give the range as times since day 0.");
        }

        var prior = keys.Find("prior") is { } text ? PriorOf(text, keys) : null;
        var from = prior is not null && keys.Find("from") is null ? double.NegativeInfinity : Read(keys.Require("from", "1"));
        var to = prior is not null && keys.Find("to") is null ? double.PositiveInfinity : Read(keys.Require("to", "5"));
        if (from >= to)
        {
            throw entry.Error($"The range for '{entry.Key}' needs 'from' below 'to'. To fix a parameter, set it in [grid].");
        }

        return new(entry.Key, from, to)
        {
            LogScale = SettingReader.IsLog(keys, from),
            Start = keys.Find("start") is { } start ? Read(start) : null,
            Shared = keys.Find("shared")?.AsBoolean() ?? false,
            Prior = prior,
        };

        double Read(TomlValue value) => areDates && value.TryDate() is null
            ? throw value.Expected("a date, like the rest of its range")
            : settings.Time(value, dayZero) + 0.0;
    }

    private static string PriorOf(TomlValue prior, TomlSection keys)
    {
        if (keys.Find("log") is { } log && log.AsBoolean())
        {
            throw log.KeyError("A prior is of the value itself, so 'log' has no meaning beside it. Remove 'log', or use LogNormal.");
        }

        return prior.Kind == TomlKind.Text
            ? prior.AsFormula()
            : throw prior.Expected("a distribution in quotes, such as \"Normal(0, 1)\"");
    }

    private static TomlSection RangeKeys(TomlValue entry)
    {
        if (entry.Kind == TomlKind.Text && entry.AsFormula().Trim() is [>= 'A' and <= 'Z', .., ')'] distribution)
        {
            throw entry.Error($"To give '{entry.Key}' this prior, write {{ prior = \"{distribution}\" }}.");
        }

        if (entry.Kind != TomlKind.Section)
        {
            throw entry.Error(
                $"'{entry.Key}' needs a range, such as {{ from = 1, to = 5 }}. To fix it or to list its values, set it in [grid].");
        }

        var keys = entry.AsSection();
        return (keys.Find("step") ?? keys.Find("count")) is { } stray
            ? throw stray.KeyError($"An estimate has no grid. Remove '{stray.Key}', or move '{entry.Key}' to [grid].")
            : keys.Allow("from", "to", "log", "start", "shared", "prior");
    }
}
