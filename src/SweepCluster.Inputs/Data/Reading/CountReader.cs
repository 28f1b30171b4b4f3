using SweepCluster.Inputs.Data.Columns;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>
/// Reads a table twice. The first pass learns its regions and how it spells dates and numbers. The second keeps only the
/// series that are asked for, so memory follows them and not the file.
/// </summary>
internal sealed class CountReader
{
    private readonly Table table;
    private readonly DateColumn dates;
    private readonly TimeColumn? times;
    private readonly NumberColumn numbers;
    private readonly BesideColumns beside;
    private readonly DataRows rows;
    private readonly RowGroups groups;

    /// <param name="areCounts">Whether the numbers count people, and are no index or share.</param>
    public CountReader(Table table, bool areCounts = true)
    {
        this.table = table;
        Layout = Layout.Of(table);
        dates = new(table);
        times = Layout.IsNumbered ? new(table, Layout.Dates[0]) : null;

        // What is measured at numbered times need not be people, unless the settings say that it is counted.
        numbers = new(table, areCounts && !(Layout.IsNumbered && table.Settings.Counts is null or CountKind.Current));
        beside = new(table);
        rows = new(table, Layout, dates);
        groups = new(table, Layout.Regions);
        ScanRows();
        Areas = groups.ToIndex();
    }

    public Layout Layout { get; }

    public AreaIndex Areas { get; }

    public ReadingLog Log { get; } = new([], [], []);

    /// <summary>What "all regions" means in this file.</summary>
    public List<Area> All => Areas.At(Layout.Regions.Depth);

    /// <summary>A table that names no region stands for whichever one is asked for.</summary>
    public Area Find(string name, Func<string, Exception> error) => Layout.IsNameless ? All[0] : Areas.Find(name, error);

    public Dictionary<Area, Series> Read(IEnumerable<Area> areas)
    {
        var byArea = groups.All.ToLookup(part => part.Area);
        var wanted = areas.Distinct()
            .ToDictionary(area => area, area => area.Constituents(byArea.Contains).SelectMany(own => byArea[own]).ToList());
        var kept = wanted.Values.SelectMany(parts => parts).Distinct().ToDictionary(part => part, part => new RawCounts(part));
        Collect(kept);
        kept.Values.ToList().ForEach(reports => reports.Sort());
        var isSummed = wanted.Values.Any(parts => parts.Count > 1);
        var keepsRepeats = Layout.IsNumbered && !isSummed && (table.Settings.Counts ?? Layout.Kind) != CountKind.Cumulative;
        var repeats = keepsRepeats ? 0 : kept.Values.Sum(reports => reports.Settle(table, Layout));
        var judge = new CountKindRule(table, Layout, kept.Values);
        var kind = judge.Decide(dates);
        var builder = new SeriesBuilder(table, kind, table.Settings.Missing ?? Settings.MissingDays.Unknown, beside);
        var series = wanted.ToDictionary(pair => pair.Key, pair => Build(pair.Key.Title, pair.Value.ConvertAll(part => kept[part])));

        var (method, notes, warnings) = Log;
        method.AddRange([Layout.Describe(table), Describe(kind), .. beside.Method]);
        method.AddRange([.. Sums([.. wanted.Keys.Where(area => !byArea.Contains(area))])]);
        notes.AddRange(new[] { $"Read as {table.Description}.", times is null ? $"Dates: {dates.Note}." : null, numbers.Note }.OfType<string>());
        notes.AddRange(rows.Notes);
        var repeated = repeats == 0
            ? null
            : $"{Plural(repeats, "count is", "counts are")} given again for the same date, and counted once.";
        warnings.AddRange(new[] { judge.Warning, repeated, beside.Warning, CodePageWarning(wanted.Keys) }.OfType<string>());
        return series;

        Series Build(string region, List<RawCounts> parts) =>
            times is null ? builder.Dated(region, parts) : builder.Numbered(region, parts, times.Times);
    }

    private void ScanRows()
    {
        foreach (var column in Layout.Dates is [] ? Layout.Series[0].Columns : [])
        {
            dates.Notice(dates.Parse(table.Names[column]), table.Names[column], table.Header.Line, column);
        }

        foreach (var (row, date) in rows.Read())
        {
            times?.Notice(row);
            beside.Notice(row);
            if (times is null && Layout.Dates is [var column, ..])
            {
                dates.Notice(date, Layout.Dates is [_] ? row[column] : "", row.Line, column);
            }

            for (var each = 0; each < Layout.Series.Count; each++)
            {
                groups.Of(row, Layout.Series[each].Region);
                foreach (var count in Layout.Series[each].Columns)
                {
                    numbers.Notice(row, count);
                }
            }
        }

        if (groups.All.Count == 0)
        {
            throw table.Error(
                table.Settings.Tests.Count > 0 ? "No row passes all of the filters." : "No row below the header has a date and a count.");
        }

        times?.Settle();
        dates.Settle(areConsecutive: Layout is { Dates: [], Publisher: not null });
    }

    private void Collect(Dictionary<RowGroup, RawCounts> kept)
    {
        var days = Array.ConvertAll(table.Names, name => Layout.Dates is [] ? dates.Day(dates.Parse(name)) : 0);
        var cells = 0L;
        foreach (var (row, date) in rows.Read())
        {
            for (var each = 0; each < Layout.Series.Count; each++)
            {
                if (!kept.TryGetValue(groups.Of(row, Layout.Series[each].Region), out var reports))
                {
                    continue;
                }

                foreach (var column in Layout.Series[each].Columns)
                {
                    var day = times?.Rank(row) ?? (date.IsDate ? dates.Day(date) : days[column]);
                    var value = numbers.Read(row, column);
                    if (beside.AreNamed && !double.IsNaN(value) && !beside.Keep(row, value))
                    {
                        reports.Withhold(day);
                    }
                    else
                    {
                        reports.Add(day, row.Line, value);
                    }
                }

                if ((cells += Layout.Series[each].Columns.Length) > DataLimits.KeptDays)
                {
                    throw table.Error(
                        row.Line, null, $"These regions have more than the limit of {DataLimits.KeptDays:N0} counts. Choose fewer.");
                }
            }
        }
    }

    /// <summary>Old code pages cannot be told apart, but in the wrong one a name is mostly accents and signs.</summary>
    private string? CodePageWarning(IEnumerable<Area> areas) =>
        table.Encoding == TextDecoder.WesternName
            && areas.FirstOrDefault(area => 2 * area.Name.Count(letter => letter > '~') > area.Name.Length) is { } garbled
                ? $"The file is not Unicode, and the name {Quote(garbled.Name)} looks wrong in {TextDecoder.WesternName}. Name its " +
                    $"code page, as with {table.Settings.AsTyped("encoding", "windows-1251")}."
                : null;

    private string Describe(CountKind kind) => kind switch
    {
        CountKind.Daily => "The counts are daily.",
        CountKind.Cumulative =>
            "The counts are cumulative: a day's is the rise since the report before, and the first total is its own day's.",
        CountKind.Current => "The counts are how many there are on the day.",
        CountKind.WeekEnding => "Each count covers the week that ends on its date.",
        CountKind.New => "Each count is of what is new since the row before.",
        CountKind.Monthly => "Each count covers its calendar month.",
        _ => "Each count covers the week that starts on its date.",
    } + table.Settings.Missing switch
    {
        Settings.MissingDays.Zero => " A day with no count is taken as zero.",
        Settings.MissingDays.InNext => " A day with no count is taken to be in the next report.",
        _ => "",
    };

    private IEnumerable<string> Sums(List<Area> composed)
    {
        if (table.Settings.Sum.Count > 0)
        {
            yield return $"Rows that differ in {QuoteAll(table.Settings.Sum)} are added up.";
        }

        if (composed.Count > 0)
        {
            yield return $"With no row of their own, these are the sums of the regions within them: "
                + $"{List(composed.Select(area => area.Title))}.";
        }
    }
}
