using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Where a table keeps its dates, regions and counts.</summary>
/// <param name="Dates">The column of dates, or those of year, month and day. None if each date has a column.</param>
/// <param name="Publisher">Whose layout it is, if it is a well-known one.</param>
/// <param name="Kind">What the layout or the header says that the counts are.</param>
internal sealed record Layout(int[] Dates, RegionColumns Regions, IReadOnlyList<SeriesColumns> Series, string? Publisher, CountKind? Kind)
{
    public const string Own = "region,date,cases";

    private const string JohnsHopkins = "Johns Hopkins";

    private static readonly string[] DateNames =
    [
        "date", "daterep", "datereported", "reportdate", "reportingdate", "dateofreport", "weekending", "weekend", "weekendingdate",
        "weekstarting", "weekstart", "weekbeginning", "weekcommencing", "yearweek", "datum", "fecha", "data", "jour", "datetime",
        "timestamp", "dates", "day", "week", "time",
    ];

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

    /// <summary>Knows the name of the column of dates, which marks a table's header.</summary>
    public static Func<string, bool> IsKey(DataSettings settings) => (settings.TimeColumn ?? settings.DateColumn) is { } named
        ? name => NameKey.Of(name) == NameKey.Of(named)
        : name => DateNames.Contains(NameKey.Of(name));

    public static Layout Of(Table table)
    {
        var publisher = Array.Find(Published, each => each.Keys.All(table.Keys.Contains)).Publisher;
        RefuseUnusedSettings(table);
        return table.Header.DateColumns.Count > 0 && (table.Settings.DateColumn ?? table.Settings.TimeColumn) is null
            ? Wide(table, publisher == JohnsHopkins ? publisher : null)
            : Long(table, publisher == JohnsHopkins ? null : publisher);
    }

    public string Describe(Table table)
    {
        var counts = table.Quoted(Series.Select(each => each.Columns[0]));
        var regions = Regions.Levels is [] ? "" : $"regions in {table.Quoted(Regions.Levels)}, ";
        var when = IsNumbered ? "times" : "dates";
        var columns = Dates is [] ? $"{regions}a column for each date"
            : Series[0].Region is null ? $"{when} in {table.Quoted(Dates)}, {regions}counts in {counts}"
            : $"{when} in {table.Quoted(Dates)}, a column for each region ({counts})";
        return $"{(Publisher is null ? "A table" : $"The {Publisher} layout")}, with {columns}.";
    }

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
    }

    private static Layout Long(Table table, string? publisher)
    {
        var dates = DatesOf(table, publisher);
        var regions = RegionColumns.Of(table);
        var others = table.Settings.Sum.Append(table.Settings.TrialsColumn).Append(table.Settings.SdColumn).OfType<string>();
        var series = CountColumns.Of(table, [.. dates, .. regions.Levels, .. others.Select(table.Column)]);
        if (series[0].Region is not null && table.Settings.RegionColumn is { } named)
        {
            throw table.Error($"Each column of counts is a region here, so remove {table.Settings.AsTyped("region_column", named)}.");
        }

        var isOwn = table.Settings.TimeColumn is null
            && table.Names.Count(name => name.Length > 0) == 3 && Own.Split(',').All(table.Keys.Contains);
        var kinds = series.Select(each => CountName.Of(table.Names[each.Columns[0]]).Kind).Distinct().ToList();
        var kind = kinds is [{ } said] ? said : isOwn || publisher == "ECDC" ? CountKind.Daily : (CountKind?)null;
        return new(dates, series[0].Region is null ? regions : RegionColumns.None, series, isOwn ? Own : publisher, kind)
        {
            IsNumbered = table.Settings.TimeColumn is not null,
        };
    }

    private static int[] DatesOf(Table table, string? publisher)
    {
        if ((table.Settings.TimeColumn ?? table.Settings.DateColumn) is { } named)
        {
            return [table.Column(named)];
        }

        // A spreadsheet can swap the day and month of ECDC's dates, but it leaves these three columns alone.
        int[] pieces = [.. new[] { table.Find("year"), table.Find("month"), table.Find("day") }.OfType<int>()];
        if (pieces.Length == 3 && (publisher == "ECDC" || table.Find(DateNames) == pieces[2]))
        {
            return pieces;
        }

        var dated = table.Columns(column => table.Header.Sample.Any(row => DateText.IsSpelt(row[column])));
        return table.Find(DateNames) is { } plain && (dated.Count == 0 || dated.Contains(plain) || table.Keys[plain] == "date") ? [plain]
            : dated is [var only] ? [only]
            : throw table.Error(dated is [var first, ..]
                ? $"There are dates in {table.Quoted(dated)}. " +
                    $"Choose one, as with {table.Settings.AsTyped("date_column", table.Names[first])}."
                : $"No column is plainly one of dates. Name one with {table.Settings.AsTyped("date_column", "NAME")}. {table.ColumnList}");
    }

    private static Layout Wide(Table table, string? publisher)
    {
        var settings = table.Settings;
        var dates = table.Header.DateColumns.ToHashSet();
        if (settings.CountColumns is [var named, ..])
        {
            throw table.Error($"Each date has a column of counts here, so remove {settings.AsTyped("count_column", named)}.");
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
            throw new InputException(table.Path, $"By its name, this file does not hold {word}. Use the file that does, or rename it.");
        }

        var regions = RegionColumns.Of(table);
        var isLabelled = regions.Levels is [] && first > 0 && settings.Sum.Count == 0;
        var kind = publisher is null ? (CountKind?)null : CountKind.Cumulative;
        return new([], isLabelled ? new([0], 0, [], null) : regions, [new([.. table.Header.DateColumns])], publisher, kind);
    }
}
