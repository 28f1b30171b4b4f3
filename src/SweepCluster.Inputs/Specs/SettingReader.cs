using System.Numerics;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads parameters' values: a number or date, a list of them, or a range. One reader serves one spec.</summary>
/// <param name="isFit">Whether the values are fitted, and not only simulated.</param>
internal sealed partial class SettingReader(ModelDefinition model, bool isFit)
{
    private const string AgainstKey = "against";

    private readonly HashSet<string> parameters = [.. model.Parameters.Select(parameter => parameter.Name)];
    private long valuesLeft = Limits.ProfileEntries;

    public static DateOnly? DayZero(Region region) => region.IsNumbered ? null : region.Start;

    public static bool HasDates(TomlValue entry) =>
        (entry.Kind == TomlKind.Section ? entry.AsSection().Entries : entry.AsList()).Any(item => item.TryDate() is not null);

    /// <summary>Whether a value is a formula. A date in any spelling is none, since 23/03/2020 would be read as a division.</summary>
    public static bool IsFormula(TomlValue entry) =>
        entry.Kind == TomlKind.Text
        && entry.AsFormula() is var text
        && !LikeDate().IsMatch(text)
        && !(double.TryParse(text, out var number) && double.IsFinite(number));

    /// <summary>For an entry outside <c>[estimate]</c>.</summary>
    public static void RefusePrior(TomlValue entry)
    {
        if (entry.Kind == TomlKind.Section && entry.AsSection().Find("prior") is { } prior)
        {
            throw prior.KeyError($"'{entry.Key}' is not estimated here, so it cannot have a prior. Move it to [estimate].");
        }
    }

    /// <summary>The entries of a section that name parameters, which are all but the section's own keys.</summary>
    public IReadOnlyList<TomlValue> Entries(TomlSection? section, params string[] ownKeys)
    {
        var entries = section?.Entries ?? [];
        foreach (var entry in entries)
        {
            var isOwn = ownKeys.Contains(entry.Key);
            var isParameter = parameters.Contains(entry.Key);
            if (isOwn && isParameter)
            {
                throw entry.KeyError($"'{entry.Key}' is both a key of {section!.Title} and a parameter. Rename the parameter.");
            }

            if (!isOwn && !isParameter)
            {
                throw entry.KeyError(DescribeUnknown(entry.Key, ownKeys));
            }
        }

        return [.. entries.Where(entry => parameters.Contains(entry.Key))];
    }

    /// <summary>The same for a <c>[[scenario]]</c>, which has the key <c>against</c> unless the model has a parameter so named.</summary>
    public IReadOnlyList<TomlValue> OfScenario(TomlSection? scenario, params string[] ownKeys) =>
        Entries(scenario, parameters.Contains(AgainstKey) ? ownKeys : [.. ownKeys, AgainstKey]);

    /// <summary>The name of what a <c>[[scenario]]</c> is set against, if anything.</summary>
    public string? Against(TomlSection? scenario) => parameters.Contains(AgainstKey) ? null : scenario?.Find(AgainstKey)?.AsName();

    /// <param name="dayZero">The date from which dates are counted, if there is one.</param>
    public Setting Read(TomlValue entry, DateOnly? dayZero)
    {
        RefusePrior(entry);
        var values = entry.Kind == TomlKind.Section ? Range(entry, dayZero) : List(entry, dayZero);
        return new(entry.Key, HasDates(entry) ? [.. values.Select(day => day * model.DayLength)] : values)
        {
            IsRange = isFit && values.Length > 1 ? entry.Kind == TomlKind.Section && !HasDates(entry) : null,
        };
    }

    /// <summary>One time in the model's unit, given as a number or a date.</summary>
    public double Time(TomlValue entry, DateOnly? dayZero) =>
        entry.TryDate() is null ? entry.AsNumber() : Value(entry, isDate: true, dayZero) * model.DayLength;

    [GeneratedRegex(@"^\s*(\d+([-/.])\w+\2\d+(T.*)?|0\d[-/]\d+|\d+[-/]0\d|\d+(st|nd|rd|th|\.)? \p{L}+[ ,0-9]*|\p{L}+\.? \d[ ,0-9]*)\s*$")]
    private static partial Regex LikeDate();

    private string DescribeUnknown(string key, string[] ownKeys)
    {
        var names = model.Parameters.Select(parameter => ElementName.ArrayOf(parameter.Name)).Distinct().ToList();
        var others = model.Lets.Select(let => let.Name)
            .Concat(model.States.Select(state => state.Name))
            .Concat(model.Outputs.Select(output => output.Name));
        var hint = Suggestion.For(key, [.. names, .. ownKeys]) is { Length: > 0 } nearest && !others.Contains(key)
            ? nearest
            : $" Its parameters are: {string.Join(", ", names)}.";
        return $"The model {model.Name} has no parameter '{key}'.{hint}";
    }

    private double[] List(TomlValue entry, DateOnly? dayZero)
    {
        var items = entry.AsList();
        if (items.Count == 0)
        {
            throw entry.Error($"The list for '{entry.Key}' is empty. Give it at least one value.");
        }

        CountAgainstLimits(entry, items.Count);
        var areDates = HasDates(entry);
        var seen = new HashSet<double>();
        var values = new List<double>();
        foreach (var item in items)
        {
            values.Add(Value(item, areDates, dayZero));
            if (!seen.Add(values[^1]))
            {
                throw item.Error($"This value is in the list for '{entry.Key}' twice. Keep one.");
            }
        }

        return [.. values];
    }

    private double[] Range(TomlValue entry, DateOnly? dayZero)
    {
        var keys = entry.AsSection().Allow("from", "to", "step", "count", "log");
        var areDates = HasDates(entry);
        var from = Value(keys.Require("from"), areDates, dayZero);
        var to = Value(keys.Require("to"), areDates, dayZero);
        if (to < from)
        {
            throw entry.Error($"The range for '{entry.Key}' is empty, because 'to' is below 'from'. Swap them.");
        }

        var log = IsLog(keys, from);
        var values = (keys.Find("step"), keys.Find("count")) switch
        {
            ({ } step, null) when !log => Stepped(entry, from, to, step),
            (null, { } count) => NumberRange.Spread(from, to, CountAgainstLimits(entry, count.AsInteger(2, Limits.AxisValues)), log),
            _ when log => throw entry.Error($"The logarithmic range for '{entry.Key}' needs a 'count' of values, and no 'step'."),
            _ => throw entry.Error($"The range for '{entry.Key}' needs either a 'step' or a 'count' of values."),
        };
        return values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second)
            ? values
            : throw entry.Error($"The values of '{entry.Key}' are too close to tell apart. Widen the range or use fewer.");
    }

    /// <summary>Whether a range or a prior asks for the logarithmic scale, which cannot reach zero.</summary>
    public static bool IsLog(TomlSection keys, double from)
    {
        var isLog = keys.Find("log")?.AsBoolean() ?? false;
        return isLog && from <= 0 ? throw keys.Require("from").Error("With log = true, 'from' must be above 0.") : isLog;
    }

    private double[] Stepped(TomlValue entry, double from, double to, TomlValue step)
    {
        var size = step.AsNumber();
        if (size <= 0)
        {
            throw step.Error($"The step of '{entry.Key}' must be above 0.");
        }

        var count = NumberRange.Count(from, to, size);
        return count > 1 || from == to
            ? NumberRange.Stepped(from, size, CountAgainstLimits(entry, count))
            : throw step.Error($"The step of '{entry.Key}' is longer than its range, so nothing would be swept. Shorten it.");
    }

    private double Value(TomlValue item, bool isDate, DateOnly? dayZero) => (isDate, item.Kind) switch
    {
        (true, _) => item.AsDate().DayNumber - dayZero?.DayNumber
            ?? throw item.Error(isFit
                ? "The data's times are numbers, so a date has no day 0 to count from. Give a number."
                : "A date needs a day 0 to count from. Give a number, or set 'start' in [simulate]."),
        (_, TomlKind.Time) => throw item.Expected("a number, or a date without a time"),
        (_, TomlKind.Text) when !double.TryParse(item.AsText(), out _) =>
            throw item.Expected("a number, a date such as 2020-03-23, a list or { from, to, step }"),

        // Adding zero turns -0.0 into 0.0, so that the two spellings make the same job.
        _ => item.AsNumber() + 0.0,
    };

    /// <summary>Counts values against the limits before any memory is spent on them.</summary>
    private int CountAgainstLimits(TomlValue entry, BigInteger count)
    {
        if (count > Limits.AxisValues)
        {
            var size = count < long.MaxValue ? $"{count:N0}" : $"{count:E1}";
            throw entry.Error($"'{entry.Key}' has {size} values, and the limit for one axis is {Limits.AxisValues:N0}. Use fewer.");
        }

        valuesLeft -= (int)count;
        return valuesLeft >= 0
            ? (int)count
            : throw entry.Error($"With '{entry.Key}', the axes have more than the limit of {Limits.ProfileEntries:N0} values in all.");
    }
}
