using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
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
        var (column, per) = (Source.Keys?.Find("column")?.AsName() ?? name, Source.Keys?.Find("per")?.AsName());
        _values = Source.Read(Layout.IsKey(Source.Settings), table =>
        {
            var (above, below) = (Read(table, column, regions), per is null ? null : Read(table, per, regions));
            return above.ToDictionary(pair => pair.Key, pair => Daily(pair.Value, below?[pair.Key]));
        });
        Note = $"The input {name} is {Quote(column)}{(per is null ? "" : $" over {Quote(per)}")}.";
    }

    public Source Source { get; }

    public string Note { get; }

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

    private Dictionary<Area, Series> Read(Table table, string column, IReadOnlyList<Area> regions)
    {
        var settings = table.Settings with { CountColumns = table.Header.DateColumns.Count > 0 ? [] : [column] };
        var reader = new CountReader(table.With(settings with { Counts = settings.Counts ?? CountKind.Current }), areCounts: false);
        var chosen = Source.Keys?.Find("region") is { } named ? reader.Find(named.AsName(), named.Error)
            : reader.Layout.IsNameless ? reader.All[0]
            : null;
        var own = regions.Select(region => (Region: region, Area: chosen ?? reader.Atlas.Counterpart(region)))
            .Where(pair => pair.Area is not null)
            .ToList();
        var series = reader.Read(own.Select(pair => pair.Area!));
        return own.ToDictionary(pair => pair.Region, pair => series[pair.Area!]);
    }
}
