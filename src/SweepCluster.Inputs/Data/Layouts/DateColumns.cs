using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Chooses the columns that date a row: one of dates or times, or a year with its week, month, or month and day.</summary>
internal static class DateColumns
{
    private static readonly string[] Dates =
    [
        "date", "daterep", "datereported", "reportdate", "reportingdate", "dateofreport", "weekending", "weekend", "weekendingdate",
        "weekstarting", "weekstart", "weekbeginning", "weekcommencing", "yearweek", "datum", "fecha", "data", "jour", "datetime",
        "timestamp", "dates", "day", "week", "time",
    ];

    private static readonly string[] Weeks =
    [
        "mmwrweek", "isoweek", "epiweek", "week", "weeknumber", "weeknum", "weekno", "weekofyear", "epidemiologicalweek", "wk", "epiwk",
        "kw", "meldewoche", "kalenderwoche", "woche", "semaine", "semana", "settimana",
    ];

    private static readonly string[] Months = ["month", "monthname", "monthnumber", "yearmonth", "monat", "mois", "mes", "mese"];

    /// <summary>Knows the name of the column of dates, which marks a table's header.</summary>
    public static Func<string, bool> IsKey(DataSettings settings) => (settings.TimeColumn ?? settings.DateColumn) is { } named
        ? name => NameKey.Of(name) == NameKey.Of(named)
        : name => NameKey.Of(name) is var key && (Dates.Contains(key) || Weeks.Contains(key) || Months.Contains(key));

    /// <param name="prefersPieces">Whether columns of year, month and day come before one of dates.</param>
    public static int[] Of(Table table, bool prefersPieces)
    {
        var settings = table.Settings;
        if (settings.TimeColumn is { } numbered)
        {
            return [table.Column(numbered)];
        }

        if (settings.DateColumn is { } named)
        {
            return WithYear(table, table.Column(named)) ?? [table.Column(named)];
        }

        var plain = table.Find(Dates);
        int[] pieces = [.. new[] { table.Find("year"), table.Find("month"), table.Find("day") }.OfType<int>()];
        if (pieces.Length == 3 && (prefersPieces || plain == pieces[2]))
        {
            return pieces;
        }

        var dated = table.Columns(column => table.Header.Sample.Any(row => DateText.IsSpelt(row[column])));
        if (plain is null && PeriodColumns.In(table) is [var own])
        {
            return [own.Last];
        }

        var hasSerials = plain is not null && table.Header.Sample.Any(row => DateText.Parse(row[plain.Value]).IsDate);
        if (dated.TrueForAll(column => VersionColumns.IsPlainly(table, column)) && !hasSerials && Periods(table) is { } periods)
        {
            return periods;
        }

        if (plain is { } known && (dated.Count == 0 || dated.Contains(known) || table.Keys[known] == "date"))
        {
            return [known];
        }

        return dated switch
        {
            [var only] => [only],
            [_, ..] => throw table.Error(
                $"There are dates in {table.Quoted(dated)}. Choose one, as with " +
                $"{settings.AsTyped("date_column", table.Names[Likeliest(table, dated)])}."),
            _ => throw table.Error(
                $"No column is plainly one of dates. Name one with {settings.AsTyped("date_column", "NAME")}, or one of numbered " +
                $"times with {settings.AsTyped("time_column", "NAME")}. {table.ColumnList}"),
        };
    }

    /// <summary>Whether the chosen columns hold days, weeks or months.</summary>
    public static DateScheme SchemeOf(Table table, int[] columns) => columns switch
    {
        _ when table.Settings.TimeColumn is not null => DateScheme.Days,
        [] => DateScheme.Of(table, "", [.. table.Header.DateColumns.Select(column => table.Names[column])]),
        [var only] => DateScheme.Of(table, table.Names[only], [.. table.Header.Sample.Select(row => row[only].ToString())]),
        [var year, var week] when PeriodOf(table, week) == Period.Week =>
            DateScheme.OfWeeks(table, $"{table.Names[year]} {table.Names[week]}"),
        [_, _] => DateScheme.Months,
        _ => DateScheme.Days,
    };

    private static int Likeliest(Table table, List<int> dated) =>
        dated.MinBy(column => (VersionColumns.IsPlainly(table, column), IsConstant(table, column)));

    /// <summary>A column with one date throughout several rows says when the file was made.</summary>
    private static bool IsConstant(Table table, int column) =>
        table.Header.Sample is [var first, _, _, ..] rows && rows.All(row => row[column].SequenceEqual(first[column]));

    private static Period? PeriodOf(Table table, int column) => DateScheme.Named(table.Names[column]) ?? table.Settings switch
    {
        { Weeks: not null } => Period.Week,
        { Counts: CountKind.Monthly } => Period.Month,
        _ => null,
    };

    /// <summary>The columns of a table that goes by weeks or months. Weeks come first, since they are finer.</summary>
    private static int[]? Periods(Table table)
    {
        var whole = table.Columns(column => HoldsMostly(table, column, cell =>
            PeriodText.Parse(cell) is not null && (!NumberText.Parse(cell).IsNumber || NamesTime(column))));
        var named = whole.FindAll(NamesTime);
        var numbered = Weeks.Where(table.Keys.Contains).OrderBy(IsOfOtherSystem);
        if (table.Find([.. numbered]) is { } week && WithYear(table, week) is { } weeks)
        {
            return weeks;
        }

        if (named is [_, ..])
        {
            return [named.MinBy(column => (DateScheme.Named(table.Names[column]) != Period.Week, IsOfOtherSystem(table.Names[column])))];
        }

        if (table.Find(Months) is { } month && WithYear(table, month) is { } months)
        {
            return months;
        }

        // A flu season such as 2019-20 looks like a week.
        return whole is [var only] && !table.Keys[only].Contains("season", StringComparison.Ordinal) ? [only] : null;

        bool IsOfOtherSystem(string name) => table.Settings.Weeks is { } given && (DateScheme.SystemNamed(name) ?? given) != given;

        bool NamesTime(int column) =>
            DateScheme.Named(table.Names[column]) is not null || Dates.Contains(table.Keys[column]) || table.Keys[column] == "period";
    }

    /// <summary>The table's column of years and this one, if this one holds no more than the week or month.</summary>
    private static int[]? WithYear(Table table, int column) =>
        PeriodOf(table, column) is { } period && HoldsMostly(table, column, cell => PeriodText.NumberIn(cell, period) > 0)
            && YearColumns.For(table, column, period) is { } year
            ? [year, column]
            : null;

    private static bool HoldsMostly(Table table, int column, Func<string, bool> test)
    {
        var cells = table.Header.Sample.Where(row => row.Extent > 1 && !row[column].IsEmpty).Select(row => row[column].ToString()).ToList();
        return 2 * cells.Count(test) > cells.Count;
    }
}
