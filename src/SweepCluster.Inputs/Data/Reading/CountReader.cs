using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Gives the regions of a table, and the series of those that are asked for.</summary>
internal sealed class CountReader
{
    private readonly Table table;
    private readonly bool areCounts;
    private readonly TableScan scan;
    private Revisions? revisions;

    private CountReader(Table table, bool areCounts)
    {
        this.table = table;
        this.areCounts = areCounts;
        Layout = Layout.Of(table);
        scan = new(table, Layout, areCounts);
        Areas = scan.Groups.ToIndex();
    }

    public Table Table => table;

    public Layout Layout { get; }

    public AreaIndex Areas { get; }

    public ReadingLog Log { get; } = new([], [], []);

    /// <summary>What "all regions" means in this file.</summary>
    public List<Area> All => Areas.At(Layout.Regions.Depth);

    /// <summary>Opens a table in the layout that has the named regions, wherever their names are.</summary>
    /// <remarks>It sees every version of each row, so read from its <see cref="KnownAt"/>.</remarks>
    /// <param name="names">The regions that will be asked for by name.</param>
    /// <param name="areCounts">Whether the numbers count people, and are no index or share.</param>
    public static CountReader For(Table table, IReadOnlyList<string> names, bool areCounts = true)
    {
        table = table.With(table.Settings with { AskedRegions = names });
        var reader = new CountReader(table, areCounts);
        if (names.Count == 0 || (!reader.Layout.IsNameless && names.All(reader.Areas.Has)))
        {
            return reader;
        }

        var search = new RegionSearch(table, reader.Layout, reader.scan.Rows);
        if (search.RegionColumn() is { } column)
        {
            return new(table.With(table.Settings with { RegionColumn = column }), areCounts);
        }

        if (reader.Layout.IsNameless && names is [var label])
        {
            Add(reader.Log.Warnings, search.CheckLabel(label));
        }

        return reader;
    }

    /// <summary>A reader of the latest revision of each row that was known at a cutoff, or with none of every row.</summary>
    public CountReader KnownAt(Cutoff? cutoff)
    {
        var settings = table.Settings;
        if (cutoff is null && settings.AsOfColumn is null)
        {
            return this;
        }

        revisions ??= new(table, Layout, scan);
        var known = For(revisions.At(cutoff), settings.AskedRegions, areCounts);

        // A row with no date is in no excerpt. At an origin it is only noted, since it may be a later one.
        Add(known.table.CitesLines ? known.Log.Warnings : known.Log.Notes, scan.Rows.Warning);
        Add(known.Log.Warnings, revisions.DroppedWarning(cutoff, known.table));
        Add(known.Log.Notes, cutoff is null ? null : $"Only rows that were known {cutoff.When}.");
        return known;
    }

    /// <summary>A table that names no region stands for whichever one is asked for.</summary>
    public Area Find(string name, Func<string, Exception> error) => Layout.IsNameless ? All[0] : Areas.Find(name, error);

    public Dictionary<Area, Series> Read(IEnumerable<Area> areas)
    {
        var settings = table.Settings;
        Add(Log.Warnings, areCounts ? MeasureCheck.Check(table, Layout, scan.Rows) : null);
        var byArea = scan.Groups.All.ToLookup(group => group.Area);

        // A country's own row is its total, but in a line list its own rows are only the cases whose province is not known.
        var groups = areas.Distinct().ToDictionary(
            area => area,
            area => (settings.IsLineList ? area.WithInner : area.Constituents(byArea.Contains)).SelectMany(own => byArea[own]).ToList());
        var kept = groups.Values.SelectMany(own => own).Distinct().ToDictionary(group => group, group => new RawCounts(group));
        var parts = groups.ToDictionary(pair => pair.Key, pair => pair.Value.ConvertAll(group => kept[group]));
        var versions = HiddenVersions.In(table, Layout, scan);
        versions?.RefuseMixing(kept.ContainsKey);
        Add(Log.Warnings, versions?.Warning);
        scan.Collect(kept);
        Log.Notes.AddRange(scan.Notes);
        var spans = new SpanRule(table, Layout, [.. parts.Values], scan.Days);
        var kind = Settle([.. parts.Values], kept.Values, spans);
        var spanOfTotals = kind == CountKind.Cumulative ? spans.OfTotals() : null;
        var span = spanOfTotals ?? kind;
        if (span is CountKind.WeekEnding or CountKind.WeekStarting && Layout is { IsNumbered: false, Periods: null })
        {
            var slips = new SlippedDates(table);
            parts.Values.ToList().ForEach(slips.Mend);
            Add(Log.Warnings, slips.Warning);
        }

        var missing = settings.Missing ?? (settings.IsLineList ? MissingDays.Zero : MissingDays.Unknown);
        var builder = new SeriesBuilder(table, kind, span, missing, scan.Beside);
        var usualSpan = UsualSpan(span == CountKind.Cumulative ? spans.OfOwnPeriod : span);
        var series = parts.ToDictionary(pair => pair.Key, pair => Build(builder, pair.Key, pair.Value) with { UsualSpan = usualSpan });
        Add(Log.Warnings, Layout.IsPublished || !areCounts ? null : builder.Sums.CheckLostDays());

        Log.Method.AddRange([Layout.Describe(table), ReadingWords.Kind(kind, Layout, settings), .. scan.Beside.Method]);
        Add(Log.Method, ReadingWords.Revisions(settings));
        Add(Log.Method, spanOfTotals is null ? null : "Each total takes in the whole period that starts on its date.");
        Log.Method.AddRange(ReadingWords.Sums(settings, [.. parts.Keys.Where(area => !byArea.Contains(area))]));
        Log.Warnings.AddRange([.. scan.Warnings, .. scan.Unknown.Warnings]);
        Add(Log.Warnings, scan.Rows.Warning, scan.Beside.Warning, ReadingWords.BlankValuesWarning(settings, kept.Values));
        Add(Log.Warnings, ReadingWords.UnevenStepsWarning(settings, series.Values), ReadingWords.CodePageWarning(table, parts.Keys));
        return series;
    }

    private static void Add(List<string> sentences, params string?[] more) => sentences.AddRange(more.OfType<string>());

    private static int UsualSpan(CountKind span) => span switch
    {
        // A weekly report may be three days late.
        CountKind.WeekEnding or CountKind.WeekStarting => 7 + 3,
        CountKind.Monthly => 31,
        CountKind.New or CountKind.PeriodStarting => int.MaxValue,
        _ => 1,
    };

    /// <summary>Takes out of the parts what is no count of theirs, and decides what kind the rest are.</summary>
    private CountKind Settle(List<List<RawCounts>> regions, IReadOnlyCollection<RawCounts> parts, SpanRule spans)
    {
        var settings = table.Settings;
        var areTotals = (settings.Counts ?? Layout.Kind) == CountKind.Cumulative;
        foreach (var part in parts)
        {
            scan.Unknown.RemoveCodes(part, areTotals && !Layout.IsPublished);
            scan.Beside.NoticeRepeats(part);
            TurnOfYear.RefuseJump(table, Layout, part);
        }

        regions.ForEach(own => scan.Periods?.RefuseOverlaps(own));

        // Measurements may repeat, but a sum or a running total has one value at a time.
        var repeated = new RepeatedRows(table, Layout, parts);
        var keepsRepeats = Layout.IsNumbered && !areTotals && settings is { IsLineList: false, Repeats: null }
            && regions.TrueForAll(own => own.Count == 1);
        var repeatWarning = keepsRepeats ? repeated.DoubtAboutMeasurements() : repeated.Settle(scan.When);
        var kind = new CountKindRule(table, Layout, regions, spans).Decide(Log);
        Add(Log.Warnings, repeatWarning);
        foreach (var part in areTotals && !Layout.IsPublished ? parts : [])
        {
            scan.Unknown.RemoveUnreportedTotals(part);
        }

        return kind;
    }

    private Series Build(SeriesBuilder builder, Area area, List<RawCounts> parts)
    {
        var series = scan.Times is { } times ? builder.Numbered(area.Title, parts, times) : builder.Dated(area.Title, parts);
        series = table.Cutoff?.Moment.Date is { } last ? series.Until(last) : series;
        return table.Settings.IsLineList ? series with { Kind = CountKind.LineList } : series;
    }
}
