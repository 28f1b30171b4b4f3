using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Data.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One <c>[inputs.NAME]</c> of a spec: a column, or the ratio of two, as a value for each day.</summary>
internal sealed class InputSource
{
    private readonly string _name;
    private readonly Dictionary<Area, SortedList<DateOnly, double>> _values;

    private InputSource(string name, TomlValue entry, IReadOnlyList<Area> regions)
    {
        (_name, Source) = (name, Source.Of(entry, "column", "per", "region"));
        var (above, below) = Source.Read(Layout.IsKey(Source.Settings), table => (
            ColumnSeries.Read(Source, table, "column", name, regions),
            Source.Keys?.Find("per") is { } per ? ColumnSeries.Read(Source, table, "per", per.AsName(), regions) : null));
        _values = above.ByRegion.Where(pair => below?.ByRegion.ContainsKey(pair.Key) != false)
            .ToDictionary(pair => pair.Key, pair => Daily(pair.Value, below?.ByRegion[pair.Key]));
        Account = new(
            [$"The input {name} is {above.Label}{(below is null ? "" : $" over {below.Label}")}."],
            [.. above.Notes.Union(below?.Notes ?? [])],
            [.. above.Warnings.Union(below?.Warnings ?? []).Select(warning => $"The input {name}: {warning}")]);
    }

    public Source Source { get; }

    public Account Account { get; }

    public static List<InputSource> All(TomlSection spec, ModelDefinition model, IReadOnlyList<Area> regions)
    {
        var (section, names) = (spec.Section("inputs"), model.Inputs.Select(input => input.Name).ToList());
        if (section?.Entries.FirstOrDefault(entry => !names.Contains(entry.Key)) is { } stray)
        {
            throw stray.KeyError($"The model {model.Name} has no input '{stray.Key}'.{Suggestion.For(stray.Key, names)}");
        }

        return names.ConvertAll(name => new InputSource(
            name,
            section?.Find(name) ?? throw spec.Require("model").Error(
                $"The model {model.Name} needs the data series '{name}'. Add [inputs.{name}] with its file and column."),
            regions));
    }

    /// <summary>The values from day 0 on. A day that has none takes the one before, and the warning says so.</summary>
    /// <param name="last">The last day that matters, if that is known.</param>
    public (InputSeries Series, string? Warning) For(Area region, DateOnly start, DateOnly? last)
    {
        if (!_values.TryGetValue(region, out var known) || known.Count == 0)
        {
            throw new UnfitException($"The file of the input {_name} has no values for it.");
        }

        if (known.Keys[^1] < start || known.Keys[0] > last)
        {
            throw new UnfitException($"The input {_name} runs from {known.Keys[0].Iso()} to {known.Keys[^1].Iso()}, outside its days.");
        }

        var value = known.LastOrDefault(pair => pair.Key <= start, known.First()).Value;
        var (values, filled) = (new List<double>(), new List<string>());
        var end = last > known.Keys[^1] ? last.Value : known.Keys[^1];
        for (var date = start; date <= end && values.Count <= Limits.Days; date = date.AddDays(1))
        {
            var isKnown = known.TryGetValue(date, out var own);
            values.Add(value = isKnown ? own : value);
            if (!isKnown && !(date > last))
            {
                filled.Add(date.Iso());
            }
        }

        return (new(_name, values), filled.Count == 0 ? null
            : $"The input {_name} has no value on {Plural(filled.Count, "day")}, where the last one before, or else its first, " +
                $"is used: {List(filled, 3)}.");
    }

    private static SortedList<DateOnly, double> Daily(Series above, Series? below)
    {
        var divisors = below?.Counts.ToDictionary(count => (count.Date, count.Span), count => count.Value);
        var daily = new SortedList<DateOnly, double>();
        foreach (var count in above.Counts)
        {
            var value = count.Value / (divisors?.GetValueOrDefault((count.Date, count.Span)) ?? count.Span);
            for (var date = count.From; date <= count.Date && double.IsFinite(value); date = date.AddDays(1))
            {
                daily.Add(date, value);
            }
        }

        return daily;
    }
}
