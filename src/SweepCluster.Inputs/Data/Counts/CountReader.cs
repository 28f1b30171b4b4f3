using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;
using static SweepCluster.Inputs.Data.Wording;

namespace SweepCluster.Inputs.Data.Counts;

/// <summary>
/// Reads a table twice. The first pass learns its regions and how it spells dates and numbers. The second keeps only the
/// series that are asked for, so memory follows them and not the file.
/// </summary>
internal sealed class CountReader
{
    private readonly Table _table;
    private readonly DateColumn _dates;
    private readonly NumberColumn _numbers;
    private readonly DataRows _rows;
    private readonly Parts _parts;

    /// <param name="areCounts">Whether the numbers count people, and are no index or share.</param>
    public CountReader(Table table, bool areCounts = true)
    {
        (_table, Layout, _dates, _numbers) = (table, Layout.Of(table), new(table), new(table, areCounts));
        (_rows, _parts) = (new(table, Layout, _dates), new(table, Layout.Regions));
        Survey();
        Atlas = _parts.ToAtlas();
    }

    public Layout Layout { get; }

    public Atlas Atlas { get; }

    public Account Account { get; } = new([], [], []);

    /// <summary>What "all regions" means in this file.</summary>
    public List<Area> All => Atlas.At(Layout.Regions.Depth);

    /// <summary>A table that names no region stands for whichever one is asked for.</summary>
    public Area Find(string name, Func<string, Exception> error) => Layout.IsNameless ? All[0] : Atlas.Find(name, error);

    public Dictionary<Area, Series> Read(IEnumerable<Area> areas)
    {
        var byArea = _parts.All.ToLookup(part => part.Area);
        var wanted = areas.Distinct()
            .ToDictionary(area => area, area => area.Constituents(byArea.Contains).SelectMany(own => byArea[own]).ToList());
        var kept = wanted.Values.SelectMany(parts => parts).Distinct().ToDictionary(part => part, part => new Reports(part));
        Collect(kept);
        var repeats = kept.Values.Sum(reports => reports.Settle(_table, Layout));
        var judge = new KindOfCounts(_table, Layout, kept.Values);
        var kind = judge.Decide(_dates);
        var builder = new SeriesBuilder(_table, kind);
        var series = wanted.ToDictionary(
            pair => pair.Key, pair => builder.Build(pair.Key.Title, pair.Value.ConvertAll(part => kept[part])));

        var (method, notes, warnings) = Account;
        method.AddRange([Layout.Describe(_table), Describe(kind), .. Sums([.. wanted.Keys.Where(area => !byArea.Contains(area))])]);
        notes.AddRange(new[] { $"Read as {_table.Description}.", $"Dates: {_dates.Note}.", _numbers.Note }.OfType<string>());
        notes.AddRange(_rows.Notes);
        var repeated = repeats == 0
            ? null
            : $"{Plural(repeats, "count is", "counts are")} given again for the same date, and counted once.";
        warnings.AddRange(new[] { judge.Warning, repeated, CodePageWarning(wanted.Keys) }.OfType<string>());
        return series;
    }

    private void Survey()
    {
        foreach (var column in Layout.Dates is [] ? Layout.Strands[0].Columns : [])
        {
            _dates.Notice(_dates.Parse(_table.Names[column]), _table.Names[column], _table.Header.Line, column);
        }

        foreach (var (row, date) in _rows.Read())
        {
            if (Layout.Dates is [var column, ..])
            {
                _dates.Notice(date, Layout.Dates is [_] ? row[column] : "", row.Line, column);
            }

            for (var strand = 0; strand < Layout.Strands.Count; strand++)
            {
                _parts.Of(row, Layout.Strands[strand].Region);
                foreach (var count in Layout.Strands[strand].Columns)
                {
                    _numbers.Notice(row, count);
                }
            }
        }

        if (_parts.All.Count == 0)
        {
            throw _table.Error(
                _table.Settings.Tests.Count > 0 ? "No row passes all of the filters." : "No row below the header has a date and a count.");
        }

        _dates.Settle(areConsecutive: Layout is { Dates: [], Publisher: not null });
    }

    private void Collect(Dictionary<Part, Reports> kept)
    {
        var days = Array.ConvertAll(_table.Names, name => Layout.Dates is [] ? _dates.Day(_dates.Parse(name)) : 0);
        var cells = 0L;
        foreach (var (row, date) in _rows.Read())
        {
            for (var strand = 0; strand < Layout.Strands.Count; strand++)
            {
                if (!kept.TryGetValue(_parts.Of(row, Layout.Strands[strand].Region), out var reports))
                {
                    continue;
                }

                foreach (var column in Layout.Strands[strand].Columns)
                {
                    reports.Add(date.IsDate ? _dates.Day(date) : days[column], row.Line, _numbers.Read(row, column));
                }

                if ((cells += Layout.Strands[strand].Columns.Length) > DataLimits.KeptDays)
                {
                    throw _table.Error(
                        row.Line, null, $"These regions have more than the limit of {DataLimits.KeptDays:N0} counts. Choose fewer.");
                }
            }
        }
    }

    /// <summary>Old code pages cannot be told apart, but in the wrong one a name is mostly accents and signs.</summary>
    private string? CodePageWarning(IEnumerable<Area> areas) =>
        _table.Encoding == TextDecoder.WesternName
            && areas.FirstOrDefault(area => 2 * area.Name.Count(letter => letter > '~') > area.Name.Length) is { } garbled
                ? $"The file is not Unicode, and the name {Quote(garbled.Name)} looks wrong in {TextDecoder.WesternName}. Name its " +
                    $"code page, as with {_table.Settings.Say("encoding", "windows-1251")}."
                : null;

    private string Describe(CountKind kind) => kind switch
    {
        CountKind.Daily => "The counts are daily.",
        CountKind.Cumulative =>
            "The counts are cumulative: a day's is the rise since the report before, and the first total is its own day's.",
        CountKind.Current => "The counts are how many there are on the day.",
        CountKind.WeekEnding => "Each count covers the week that ends on its date.",
        _ => "Each count covers the week that starts on its date.",
    } + _table.Settings.Missing switch
    {
        Settings.MissingDays.Zero => " A day with no count is taken as zero.",
        Settings.MissingDays.InNext => " A day with no count is taken to be in the next report.",
        _ => "",
    };

    private IEnumerable<string> Sums(List<Area> composed)
    {
        if (_table.Settings.Sum.Count > 0)
        {
            yield return $"Rows that differ in {QuoteAll(_table.Settings.Sum)} are added up.";
        }

        if (composed.Count > 0)
        {
            yield return $"With no row of their own, these are the sums of the regions within them: "
                + $"{List(composed.Select(area => area.Title))}.";
        }
    }
}
