using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>The cells of a row that belong to one series. A line list has none, since the row itself is counted.</summary>
/// <param name="Region">The region, if the column's name gives it.</param>
internal sealed record SeriesColumns(int[] Columns, string? Region = null);

/// <summary>Chooses the columns of counts in a table that has a row for each date.</summary>
internal static class CountColumns
{
    /// <param name="taken">Columns that hold something else.</param>
    public static List<SeriesColumns> Of(Table table, IReadOnlyCollection<int> taken, RegionColumns regions)
    {
        var free = table.Columns(column => !taken.Contains(column) && table.Names[column].Length > 0);
        return table.Settings.CountColumns switch
        {
            [] when table.Settings.IsLineList => [new([])],
            [] => Recognise(table, free, regions.Levels is [] ? table.Settings.AskedRegions : []),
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

    /// <param name="asked">The regions that are asked for, if only a column's name can give them.</param>
    private static List<SeriesColumns> Recognise(Table table, List<int> free, IReadOnlyList<string> asked)
    {
        var settings = table.Settings;
        var measure = table.Settings.Measure ?? Measure.Cases;
        var names = free.ToDictionary(column => column, column => CountName.Of(table.Names[column]));
        var measured = free.FindAll(column => names[column].Measure == measure);
        var plain = measured.FindAll(column => names[column].Rest is "");
        if (plain is [] && MostlyPlaces(measured, column => names[column].Rest))
        {
            return measured.ConvertAll(column => new SeriesColumns([column], names[column].Rest));
        }

        if (plain is [] && MostlyPlaces(free, column => table.Names[column]))
        {
            return free.ConvertAll(column => new SeriesColumns([column], table.Names[column]));
        }

        if (NamedAfter(table, asked, names, measure) is { } own)
        {
            return own;
        }

        if (plain is [_, ..])
        {
            return [new([Preferred(table, plain, names)])];
        }

        if (names.Values.All(name => name.Measure is null) && free.FindAll(column => names[column].Rest is "") is [_, ..] unsaid)
        {
            return [new([Preferred(table, unsaid, names)])];
        }

        var deaths = settings.Measure is null && names.Values.Any(name => name is { Measure: Measure.Deaths, Rest: "" });
        var numeric = free.Count(column => table.Header.Sample.Any(row => NumberText.Parse(row[column]).IsNumber));
        var describesPeople = table.Find("id", "caseid", "age", "sex", "gender", "outcome") is not null;
        var lineList = settings.Counts is null && (describesPeople || (!deaths && 2 * numeric < Math.Max(1, free.Count)));
        throw table.Error(
            $"No column is plainly a count of {measure.ToString().ToLowerInvariant()}. " +
            $"Name one with {settings.AsTyped("count_column", "NAME")}. " +
            (deaths ? $"For deaths, add {settings.AsTyped("measure", "deaths")}. " : "") +
            (lineList ? $"If each row is one case, add {settings.AsTyped("counts", "line-list")}. " : "") +
            table.ColumnList);
    }

    /// <summary>The column of each region that is asked for, if all of them have one.</summary>
    private static List<SeriesColumns>? NamedAfter(
        Table table, IReadOnlyList<string> asked, Dictionary<int, CountName> names, Measure measure)
    {
        var series = new List<SeriesColumns>();
        foreach (var region in asked)
        {
            var own = names.Keys.Where(column => KnownPlaces.AreSame(names[column].Rest, region)).ToList();
            var measured = own.FindAll(column => names[column].Measure == measure);
            var unsaid = own.FindAll(column => names[column].Measure is null);
            if (measured is [] && unsaid is [])
            {
                return null;
            }

            var chosen = Preferred(table, measured is [] ? unsaid : measured, names);
            series.Add(new([chosen], names[chosen].Rest));
        }

        return series is [] ? null : [.. series.DistinctBy(each => each.Columns[0])];
    }

    private static bool MostlyPlaces(List<int> columns, Func<int, string> name) =>
        2 * columns.Count(column => KnownPlaces.IsPlainly(name(column))) > columns.Count;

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
