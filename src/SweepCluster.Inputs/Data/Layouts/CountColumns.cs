using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>The cells of a row that belong to one series.</summary>
/// <param name="Region">The region, if the column's name gives it.</param>
internal sealed record SeriesColumns(int[] Columns, string? Region = null);

/// <summary>Chooses the columns of counts in a table that has a row for each date.</summary>
internal static class CountColumns
{
    /// <param name="taken">Columns that hold something else.</param>
    public static List<SeriesColumns> Of(Table table, IReadOnlyCollection<int> taken)
    {
        var free = table.Columns(column => !taken.Contains(column) && table.Names[column].Length > 0);
        return table.Settings.CountColumns switch
        {
            [] => Recognise(table, free),
            [var only] when !only.Contains('*') || table.Names.Contains(only) => [new([table.Column(only)])],
            var several => [.. several.SelectMany(name => Matching(table, free, name)).DistinctBy(each => each.Columns[0])],
        };
    }

    private static List<SeriesColumns> Matching(Table table, List<int> free, string pattern)
    {
        if (pattern.Split('*', 2) is not [var before, var after])
        {
            var column = table.Column(pattern);
            var said = CountName.Of(table.Names[column]);
            return [new([column], said.Measure is null || said.Rest is "" ? table.Names[column] : said.Rest)];
        }

        var found = free.FindAll(column => table.Names[column] is var name && name.Length > before.Length + after.Length
            && name.StartsWith(before, StringComparison.OrdinalIgnoreCase) && name.EndsWith(after, StringComparison.OrdinalIgnoreCase));
        return found.Count > 0
            ? found.ConvertAll(column => new SeriesColumns([column], table.Names[column][before.Length..^after.Length]))
            : throw table.Error($"No column matches {Quote(pattern)}. {table.ColumnList}");
    }

    private static List<SeriesColumns> Recognise(Table table, List<int> free)
    {
        var settings = table.Settings;
        var measure = table.Settings.Measure ?? Measure.Cases;
        var names = free.ToDictionary(column => column, column => CountName.Of(table.Names[column]));
        var measured = free.FindAll(column => names[column].Measure == measure);
        if (measured.FindAll(column => names[column].Rest is "") is [_, ..] plain)
        {
            return [new([Preferred(table, plain, names)])];
        }

        if (MostlyPlaces(measured, column => names[column].Rest))
        {
            return measured.ConvertAll(column => new SeriesColumns([column], names[column].Rest));
        }

        if (MostlyPlaces(free, column => table.Names[column]))
        {
            return free.ConvertAll(column => new SeriesColumns([column], table.Names[column]));
        }

        if (names.Values.All(name => name.Measure is null) && free.FindAll(column => names[column].Rest is "") is [_, ..] unsaid)
        {
            return [new([Preferred(table, unsaid, names)])];
        }

        var deaths = settings.Measure is null && names.Values.Any(name => name is { Measure: Measure.Deaths, Rest: "" });
        throw table.Error(
            $"No column is plainly a count of {measure.ToString().ToLowerInvariant()}. " +
            (deaths
                ? $"For deaths, add {settings.AsTyped("measure", "deaths")}. "
                : $"Name one with {settings.AsTyped("count_column", "NAME")}. ") +
            table.ColumnList);
    }

    private static bool MostlyPlaces(List<int> columns, Func<int, string> name) =>
        2 * columns.Count(column => name(column) is var text && (text.Length > 3 || text is "UK" or "US" or "USA")
            && KnownPlaces.Find(text).Count > 0) > columns.Count;

    /// <summary>Daily counts are as they were reported, so they come before differences of totals.</summary>
    private static int Preferred(Table table, List<int> columns, Dictionary<int, CountName> names)
    {
        var wanted = table.Settings.Counts == CountKind.Cumulative ? CountKind.Cumulative : CountKind.Daily;
        var best = columns.GroupBy(column => names[column].Kind == wanted ? 0 : names[column].Kind is null ? 1 : 2)
            .MinBy(rank => rank.Key)!;
        return best.ToList() is [var only] ? only : throw table.Error(
            $"The counts could be in any of {table.Quoted(best)}. Choose one, as with " +
            $"{table.Settings.AsTyped("count_column", table.Names[best.First()])}.");
    }
}
