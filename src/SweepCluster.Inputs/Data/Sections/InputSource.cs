using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Reading;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>One <c>[inputs.NAME]</c> of a spec: a column, or the ratio of two, as a value for each day.</summary>
internal sealed class InputSource
{
    private readonly string name;
    private readonly Dictionary<Area, SortedList<DateOnly, double>> valuesByRegion;

    private InputSource(string name, TomlValue entry, IReadOnlyList<Area> regions, KnownData data)
    {
        this.name = name;
        Source = TableSource.Of(entry, "column", "per", "region");
        var (column, divisor) = data.Read(Source, DateColumns.IsKey(Source.Settings), table => (
            ColumnSeries.Read(Source, table, "column", name, regions, data),
            Source.Keys?.Find("per") is { } per ? ColumnSeries.Read(Source, table, "per", per.AsName(), regions, data) : null));
        valuesByRegion = column.ByRegion.Where(pair => divisor?.ByRegion.ContainsKey(pair.Key) != false)
            .ToDictionary(pair => pair.Key, pair => Daily(pair.Value, divisor?.ByRegion[pair.Key]));
        Log = new(
            [$"The input {name} is {column.Label}{(divisor is null ? "" : $" over {divisor.Label}")}."],
            [.. column.Notes.Union(divisor?.Notes ?? [])],
            [.. column.Warnings.Union(divisor?.Warnings ?? []).Select(warning => $"The input {name}: {warning}")]);
    }

    public TableSource Source { get; }

    public ReadingLog Log { get; }

    public static List<InputSource> All(TomlSection spec, ModelDefinition model, IReadOnlyList<Area> regions, KnownData data)
    {
        var section = spec.Section("inputs");
        var names = model.Inputs.Select(input => input.Name).ToList();
        if (section?.Entries.FirstOrDefault(entry => !names.Contains(entry.Key)) is { } stray)
        {
            throw stray.KeyError($"The model {model.Name} has no input '{stray.Key}'.{Suggestion.For(stray.Key, names)}");
        }

        return names.ConvertAll(name => new InputSource(
            name,
            section?.Find(name) ?? throw spec.Require("model").Error(
                $"The model {model.Name} needs the data series '{name}'. Add [inputs.{name}] with its file and column."),
            regions,
            data));
    }

    /// <summary>The values from day 0 on. A day that has none takes the one before, and the warning says so.</summary>
    /// <param name="last">The last day that matters, if that is known.</param>
    public (InputSeries Series, string? Warning) For(Area region, DateOnly start, DateOnly? last)
    {
        if (!valuesByRegion.TryGetValue(region, out var known) || known.Count == 0)
        {
            throw new CannotFitException($"The file of the input {name} has no values for it.");
        }

        if (known.Keys[^1] < start || known.Keys[0] > last)
        {
            throw new CannotFitException($"The input {name} runs from {known.Keys[0].Iso()} to {known.Keys[^1].Iso()}, outside its days.");
        }

        var value = known.LastOrDefault(pair => pair.Key <= start, known.First()).Value;
        var values = new List<double>();
        var filled = new List<string>();
        var end = last > known.Keys[^1] ? last.Value : known.Keys[^1];
        for (var date = start; date <= end && values.Count <= Limits.Days; date = date.AddDays(1))
        {
            if (known.TryGetValue(date, out var own))
            {
                value = own;
            }
            else if (last is null || date <= last)
            {
                filled.Add(date.Iso());
            }

            values.Add(value);
        }

        var warning = $"The input {name} has no value on {Plural(filled.Count, "day")}, where the last one before, or else its first, " +
            $"is used: {List(filled, 3)}.";
        return (new(name, values), filled.Count == 0 ? null : warning);
    }

    private static SortedList<DateOnly, double> Daily(Series column, Series? divisor)
    {
        var divisors = divisor?.Counts.ToDictionary(count => (count.Date, count.Span), count => count.Value);
        var daily = new SortedList<DateOnly, double>();
        foreach (var count in column.Counts)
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
