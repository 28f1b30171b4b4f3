using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Where a table keeps its dates, regions and counts.</summary>
/// <param name="Dates">The column of dates, or those of the year and its parts. None if each date has a column.</param>
/// <param name="Publisher">Whose layout it is, if it is a well-known one.</param>
/// <param name="Kind">What the layout or the header says that the counts are.</param>
internal sealed record Layout(int[] Dates, RegionColumns Regions, IReadOnlyList<SeriesColumns> Series, string? Publisher, CountKind? Kind)
{
    public const string Own = "region,date,cases";

    private const string JohnsHopkins = "Johns Hopkins";

    private static readonly (string Publisher, string[] Keys)[] Published =
    [
        ("ECDC", ["daterep", "countriesandterritories"]),
        ("Our World in Data", ["location", "date", "totalcases", "newcases"]),
        ("WHO", ["datereported", "country", "newcases"]),
        ("Oxford", ["countryname", "date", "stringencyindex"]),
        (JohnsHopkins, ["provincestate", "countryregion"]),
    ];

    /// <summary>Whether the table is one series that it gives no region's name.</summary>
    public bool IsNameless => Regions.Levels is [] && Series[0].Region is null;

    /// <summary>Whether the one column of <see cref="Dates"/> holds numbers.</summary>
    public bool IsNumbered { get; private init; }

    public DateScheme Scheme { get; private init; } = DateScheme.Days;

    /// <summary>The columns in which each row gives its own first and last day, if it does.</summary>
    public PeriodColumns? Periods { get; private init; }

    /// <summary>Whether an agency defines the layout, so that its counts need no judging.</summary>
    public bool IsPublished => Publisher is not (null or Own);

    public static Layout Of(Table table)
    {
        var publisher = Array.Find(Published, each => each.Keys.All(table.Keys.Contains)).Publisher;
        RefuseUnusedSettings(table);
        var layout = table.Header.DateColumns.Count > 0 && (table.Settings.DateColumn ?? table.Settings.TimeColumn) is null
            ? Wide(table, publisher == JohnsHopkins ? publisher : null)
            : Long(table, publisher == JohnsHopkins ? null : publisher);
        var scheme = DateColumns.SchemeOf(table, layout.Dates);
        return layout with
        {
            Scheme = scheme,
            IsNumbered = table.Settings.TimeColumn is not null,
            Periods = layout.Dates is [] ? null : PeriodColumns.In(table).Find(pair => pair.BelongTo(table, layout.Dates, scheme)),
        };
    }

    /// <summary>What the header says about the dates, where they are read in another way.</summary>
    public IEnumerable<string> Warnings(Table table)
    {
        var settings = table.Settings;
        if (Periods is null && Dates is [_, ..] && PeriodColumns.In(table) is [var (first, last), ..]
            && table.Header.Sample.DistinctBy(row => row[last].ToString()).Count() > 1)
        {
            yield return $"The counts are dated by {table.Quoted(Dates)}, although {table.Quoted([first, last])} give each row a first " +
                $"and a last day. If a count covers those days, use {settings.AsTyped("date_column", table.Names[last])}.";
        }

        if (Scheme.Period == Period.Week && Dates is [.., var week] && DateScheme.SystemNamed(table.Names[week]) is { } named
            && named != Scheme.Weeks)
        {
            yield return $"By its name, {Quote(table.Names[week])} counts weeks in another way than 'weeks' says. Unless the name is " +
                "wrong, remove that setting.";
        }
    }

    /// <summary>The columns that are not read as dates, regions or counts, nor as what stands beside a count.</summary>
    public List<int> OtherColumns(Table table)
    {
        var used = Series.SelectMany(each => each.Columns).Concat(Dates).Concat(Regions.Levels).Concat(Beside(table)).ToHashSet();
        used.UnionWith(Periods is var (first, last) ? [first, last] : []);
        return table.Columns(column => !used.Contains(column));
    }

    public string Describe(Table table)
    {
        var counts = table.Quoted(Series.SelectMany(each => each.Columns.Take(1)));
        var regions = Regions.Levels is [] ? "" : $"regions in {table.Quoted(Regions.Levels)}, ";
        var when = Periods is var (first, last)
            ? $"first and last days in {table.Quoted([first, last])}"
            : $"{(IsNumbered ? "times" : "dates")} in {table.Quoted(Dates)}";
        var columns = Series[0] switch
        {
            _ when Dates is [] => $"{regions}a column for each date",
            { Columns: [] } => $"{when}, {regions}a row for each case",
            { Region: null } => $"{when}, {regions}counts in {counts}",
            _ => $"{when}, a column for each region ({counts})",
        };
        return $"{(Publisher is null ? "A table" : $"The {Publisher} layout")}, with {columns}.";
    }

    private static IEnumerable<int> Beside(Table table) =>
        new[] { table.Settings.TrialsColumn, table.Settings.SdColumn }.OfType<string>().Select(table.Column);

    private static void RefuseUnusedSettings(Table table)
    {
        var settings = table.Settings;
        if (settings is { TimeColumn: not null, DateColumn: { } named })
        {
            throw table.Error($"Times are either numbers or dates. Remove {settings.AsTyped("date_column", named)}, or the time column.");
        }

        if (settings is { TimeColumn: null, TimeUnit: { } unit })
        {
            throw table.Error(
                $"{settings.AsTyped("time_unit", unit.Name)} is the unit of numbered times. Name their column with " +
                $"{settings.AsTyped("time_column", "NAME")}.");
        }

        var hasColumnForCounts = settings.CountColumns.Count > 0 || Beside(table).Any() || table.Header.DateColumns.Count > 0;
        if (settings.IsLineList && hasColumnForCounts)
        {
            throw table.Error(
                $"With {settings.AsTyped("counts", "line-list")} each row is one case, so no column holds counts. To add up a column " +
                $"over the rows of each date, use {settings.AsTyped("repeats", "add")} in its place.");
        }

        if (settings is { IsLineList: true, Measure: Measure.Deaths })
        {
            throw table.Error(
                $"Every row of a line list is counted, so remove {settings.AsTyped("measure", "deaths")}. Keep the deaths with " +
                $"{settings.AsTyped("where", "COLUMN", "VALUE")}, or name their dates with {settings.AsTyped("date_column", "NAME")}.");
        }
    }

    private static Layout Long(Table table, string? publisher)
    {
        var settings = table.Settings;
        var regions = RegionColumns.Of(table);
        var (dates, series) = DatesAndCounts(table, publisher, regions);
        if (series[0].Region is not null && settings.RegionColumn is { } named)
        {
            throw table.Error($"Each column of counts is a region here, so remove {settings.AsTyped("region_column", named)}.");
        }

        var isOwn = settings is { TimeColumn: null, IsLineList: false }
            && table.Columns(column => table.Names[column] is not "").Count == 3 && Own.Split(',').All(table.Keys.Contains);
        var kinds = series.SelectMany(each => each.Columns).Select(column => CountName.Of(table.Names[column]).Kind).Distinct().ToList();
        var usual = isOwn || publisher == "ECDC" ? CountKind.Daily : (CountKind?)null;
        var kind = kinds is [{ } said] ? said : usual;
        return new(dates, series[0].Region is null ? regions : RegionColumns.None, series, isOwn ? Own : publisher, kind);
    }

    /// <summary>If neither is plain, one message asks for both.</summary>
    private static (int[] Dates, List<SeriesColumns> Series) DatesAndCounts(Table table, string? publisher, RegionColumns regions)
    {
        int[] taken = [.. regions.Levels, .. table.Settings.Sum.Select(table.Column), .. Beside(table)];
        int[] dates;
        try
        {
            // A spreadsheet can swap the day and month of ECDC's dates, but it leaves the columns of year, month and day alone.
            dates = DateColumns.Of(table, prefersPieces: publisher == "ECDC");
        }
        catch (InputException first) when (CountsFault(table, taken, regions) is { } second)
        {
            var hasList = second.Cause.EndsWith(table.ColumnList, StringComparison.Ordinal);
            throw table.Error($"{(hasList ? first.Cause.Replace($" {table.ColumnList}", "") : first.Cause)} {second.Cause}");
        }

        return (dates, CountColumns.Of(table, [.. dates, .. taken], regions));
    }

    private static InputException? CountsFault(Table table, int[] taken, RegionColumns regions)
    {
        try
        {
            CountColumns.Of(table, taken, regions);
            return null;
        }
        catch (InputException fault)
        {
            return fault;
        }
    }

    private static Layout Wide(Table table, string? publisher)
    {
        var settings = table.Settings;
        var dates = table.Header.DateColumns.ToHashSet();
        if (settings.CountColumns is [var named, ..])
        {
            throw table.Error($"Each date has a column of counts here, so remove {settings.AsTyped("count_column", named)}.");
        }

        if (Beside(table).Any())
        {
            throw table.Error("Each date has a column of counts here, so no column can hold their trials or standard deviations.");
        }

        var first = dates.Min();
        var last = dates.Max();
        bool IsAstray(int column) => column > first && !dates.Contains(column) && table.Names[column] is [var start, ..]
            && (column < last || char.IsAsciiDigit(start));
        if (table.Columns(IsAstray) is [var stray, ..])
        {
            throw table.Error(table.Header.Line, stray, $"{Quote(table.Names[stray])} stands among the dates but is not one. Correct it.");
        }

        // Such a table holds one measure, and only the file's name says which.
        if (settings.Measure is { } asked && CountName.Of(Path.GetFileName(table.Path)).Measure is { } held && held != asked)
        {
            var word = asked.ToString().ToLowerInvariant();
            throw new InputException(
                table.Path,
                $"By its name, this file does not hold {word}. Use the file that does, or remove {settings.AsTyped("measure", word)} " +
                "to read it as it is.");
        }

        var regions = RegionColumns.Of(table);
        var labels = table.Columns(column => column < first);
        var isLabelled = regions.Levels is [] && labels.Count > 0 && settings.Sum.Count == 0;
        var kind = publisher is null ? (CountKind?)null : CountKind.Cumulative;
        return new([], isLabelled ? new([labels[0]], 0, [], null) : regions, [new([.. table.Header.DateColumns])], publisher, kind);
    }
}
