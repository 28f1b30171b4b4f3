using System.Text.RegularExpressions;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Works out which columns tell apart the rows of one date, so that one message can give every setting that is needed.</summary>
internal sealed partial class HiddenGroups
{
    /// <summary>The cells that are looked at. In a larger file, the first of the repeated rows stand for all.</summary>
    private const int MostCells = 3_000_000;

    /// <summary>A column with more values than this, and with few rows for each, numbers the rows and does not group them.</summary>
    private const int FewValues = 50;

    private readonly Table table;
    private readonly Layout layout;
    private readonly List<Repeat> repeats = [];
    private readonly Dictionary<int, string[]> cellsByLine = [];

    /// <summary>The fewest columns that tell the rows apart as well as all of them do.</summary>
    private readonly List<int> needed = [];

    public HiddenGroups(Table table, Layout layout, IEnumerable<Repeat> all)
    {
        this.table = table;
        this.layout = layout;
        var others = layout.OtherColumns(table).Except(table.Settings.Sum.Select(table.Column)).Where(IsNamedOnce).ToList();
        Load(all, others);
        var candidates = others.Select(column => (Column: column, Values: ValuesOf(column)))
            .Where(each => each.Values.Count > 1 && (each.Values.Count <= FewValues || 2 * each.Values.Count <= cellsByLine.Count))
            .Where(each => !(IsNumeric(each.Values) && CountName.Of(table.Names[each.Column]).Measure is not null))
            .OrderBy(each => (IsNumeric(each.Values), each.Values.Count))
            .Select(each => each.Column);
        var ties = repeats.ConvertAll(repeat => repeat.Reports);
        foreach (var column in candidates)
        {
            var finer = Split(ties, [column]);
            if (Surplus(finer) < Surplus(ties))
            {
                needed.Add(column);
                ties = finer;
            }
        }

        foreach (var column in needed.AsEnumerable().Reverse().ToList())
        {
            if (Surplus(Split(repeats.Select(repeat => repeat.Reports), [.. needed.Except([column])])) == Surplus(ties))
            {
                needed.Remove(column);
            }
        }

        needed.Sort();
        HasTies = 10 * ties.Count >= repeats.Count && ties.Exists(tie => tie.Exists(report => report.Value != tie[0].Value));
    }

    /// <summary>
    /// Whether many rows are alike in every column that can be a group. A few, or equal ones, may be corrections or copies.
    /// </summary>
    private bool HasTies { get; }

    public string Advice()
    {
        var settings = table.Settings;
        var reports = repeats[0].Part.Known;
        var mayBeIds = settings.CountColumns is [] && reports.Count > 2
            && reports.DistinctBy(report => report.Value).Count() == reports.Count
            && table.Keys[layout.Series[0].Columns[0]] is "case" or "caseno" or "casenumber" or "no" or "n" or "num" or "number";
        var lineList = mayBeIds ? $" If each row is one case, use {settings.AsTyped("counts", "line-list")}." : "";
        if (needed is [])
        {
            return "If a date is wrong, correct it. If such rows are parts of one count, add them up with " +
                $"{settings.AsTyped("repeats", "add")}. If the later is a correction, keep it with {settings.AsTyped("repeats", "last")}." +
                lineList;
        }

        var differ = $"The rows differ in {QuoteAll(needed.Select(column => table.Names[column]), 12)}.";
        var chosen = needed.Where(column => OnlyRightValue(column) is not null).ToList();
        var summed = needed.Except(chosen).ToList();
        var together = settings.Together(Together(chosen, summed));
        if (summed is [])
        {
            return $"{differ} Keep the ones that you want, as with {together}.";
        }

        var first = cellsByLine[repeats[0].Reports[0].Line];
        var one = Keeping(needed, column => OnlyRightValue(column) ?? first[column]);
        var regions = needed is [var only] ? $", or make each a region with {settings.AsTyped("region_column", table.Names[only])}" : "";
        var zeros = LackTheirZeros() ? " and no row means none" : "";
        return $"{differ} If they are parts of one count{zeros}, add them up with {together}. Or keep one group, as with {one}{regions}." +
            lineList;
    }

    public string? DoubtAboutMeasurements() => needed.FindAll(NamesGroups) is [var first, ..] labels
        ? $"Rows with the same time are taken as repeated measurements, although they differ in {table.Quoted(labels)}. If they are " +
            $"groups, use {table.Settings.AsTyped("sum", table.Names[first])} or " +
            $"{table.Settings.AsTyped("region_column", table.Names[first])}."
        : null;

    private static bool IsNumeric(List<string> values) =>
        values.TrueForAll(value => NumberText.IsMissing(value) || NumberText.Parse(value).IsNumber);

    /// <summary>How many rows would have to go to leave no tie.</summary>
    private static int Surplus(List<List<RawCount>> ties) => ties.Sum(tie => tie.Count - 1);

    [GeneratedRegex("^(units?|metric|measure|indicator|variable|statistic|signal|target|model|scenario|quantile)(name|type|id)?$")]
    private static partial Regex MeasureName();

    [GeneratedRegex(
        @"%|(^|[^a-z])(rates?|ratio|per|percent(age)?|pct|average|avg|mean|median|rolling|cum(ulative)?)([^a-z]|$)",
        RegexOptions.IgnoreCase)]
    private static partial Regex DerivedValue();

    private IEnumerable<string> Together(List<int> chosen, List<int> summed)
    {
        var settings = table.Settings;
        if (chosen.Count > 0)
        {
            yield return Keeping(chosen, column => OnlyRightValue(column)!);
        }

        if (summed.Count > 0)
        {
            yield return settings.AsTyped("sum", [.. settings.Sum, .. summed.Select(column => table.Names[column])]);
        }

        if (HasTies && !chosen.Exists(column => VersionColumns.MayBe(table, column)))
        {
            yield return settings.AsTyped("repeats", "add");
        }

        if (summed.Count > 0 && LackTheirZeros())
        {
            yield return settings.AsTyped("missing", "zero");
        }
    }

    /// <summary>The settings that keep one value of each column, or of a column of dated versions the latest for each count.</summary>
    private string Keeping(List<int> columns, Func<int, string> valueOf)
    {
        var settings = table.Settings;
        bool IsAsOf(int column) => VersionColumns.MayBe(table, column) && VersionColumns.SayWhen(table, layout, ValuesOf(column));
        var asOf = columns.Where(IsAsOf).Take(1).ToList();
        var tests = columns.Except(asOf).Select(column => (table.Names[column], valueOf(column))).ToList();
        var typed = asOf.Select(column => settings.AsTyped("as_of_column", table.Names[column]));
        return settings.Together(tests.Count == 0 ? typed : typed.Append(settings.AsTyped("where", tests)));
    }

    /// <summary>The value to keep, in a column that must not be added up: one of versions or measures, or one with its own total.</summary>
    private string? OnlyRightValue(int column)
    {
        var values = ValuesOf(column);
        if (VersionColumns.MayBe(table, column))
        {
            return VersionColumns.InOrder(values)[^1];
        }

        var plain = values.FindAll(value => !DerivedValue().IsMatch(value));
        if (values.Count(MeasureCheck.NamesMeasure) > 1 || plain.Count < values.Count || MeasureName().IsMatch(table.Keys[column]))
        {
            return plain.Concat(values).MinBy(value => !MeasureCheck.IsWanted(value, table.Settings));
        }

        return values.Find(RowGroup.MeansAll) ?? (values.Count > 2 ? SumOfTheOthers(column) : null);
    }

    /// <summary>The value whose rows hold half of every day's counts, if there is one.</summary>
    private string? SumOfTheOthers(int column)
    {
        string Label(RawCount report) => cellsByLine[report.Line][column];
        var reports = repeats.SelectMany(repeat => repeat.Reports).ToList();
        var largest = reports.GroupBy(Label).MaxBy(group => group.Sum(report => report.Value))!.Key;
        var misfit = repeats.Sum(repeat => Math.Abs(repeat.Reports.Sum(report => Label(report) == largest ? report.Value : -report.Value)));
        return repeats.Count >= PartSums.ConvincingDays && misfit < 0.01 * reports.Sum(report => report.Value) ? largest : null;
    }

    /// <summary>
    /// Whether the file seems to list only the counts above zero. To say so would also settle that counts which are days apart are
    /// one day's each, so that question is left to be asked first.
    /// </summary>
    private bool LackTheirZeros()
    {
        var days = ReportDays.Reported([.. repeats.Select(repeat => repeat.Part).Distinct()], withBlanks: false);
        var spacing = ReportSpacing.Of([days]);
        var isOpen = table.Settings.Counts is null && layout.Scheme.Period == Period.Day
            && (spacing == Spacing.Wide || (spacing == Spacing.Daily && ReportSpacing.StartOfWeeklyRun(days) is not null));
        return table.Settings is { Missing: null, Counts: not CountKind.Current } && !isOpen && AreSparse();
    }

    /// <summary>Whether some group lacks a row on a day on which another has one.</summary>
    private bool AreSparse() => repeats.GroupBy(repeat => repeat.Part.Group.Area).Any(area =>
    {
        var rows = area.SelectMany(repeat => repeat.Reports, (repeat, report) => (repeat.Part, report.Day, Group: Key(report, needed)))
            .Distinct()
            .ToList();
        var days = area.Select(repeat => repeat.Part).Distinct().SelectMany(part => part.Known).DistinctBy(report => report.Day).Count();
        return rows.Count < (long)days * rows.DistinctBy(row => (row.Part, row.Group)).Count();
    });

    /// <summary>Numbers that tell rows apart usually count replicates, but years do not.</summary>
    private bool NamesGroups(int column) => !IsNumeric(ValuesOf(column)) || YearColumns.IsYear(table.Keys[column]);

    private bool IsNamedOnce(int column) =>
        table.Names[column] is not ""
        && Array.IndexOf(table.Names, table.Names[column]) == Array.LastIndexOf(table.Names, table.Names[column]);

    private void Load(IEnumerable<Repeat> all, List<int> columns)
    {
        var lines = new HashSet<int>();
        var most = Math.Max(2, MostCells / table.Names.Length);
        foreach (var repeat in all.TakeWhile(_ => lines.Count < most))
        {
            repeats.Add(repeat with { Reports = [.. repeat.Reports.Take(most)] });
            lines.UnionWith(repeats[^1].Reports.Select(report => report.Line));
        }

        var spellings = new HashSet<string>(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var row in table.Rows().Where(row => lines.Contains(row.Line)))
        {
            var cells = new string[table.Names.Length];
            foreach (var column in columns)
            {
                spellings.Add(row[column]);
                spellings.TryGetValue(row[column], out cells[column]!);
            }

            cellsByLine[row.Line] = cells;
        }
    }

    private List<string> ValuesOf(int column) => [.. cellsByLine.Values.Select(cells => cells[column]).Distinct()];

    private string Key(RawCount report, List<int> columns) => string.Join('\0', columns.Select(column => cellsByLine[report.Line][column]));

    /// <summary>The rows that are still tied once these columns are looked at.</summary>
    private List<List<RawCount>> Split(IEnumerable<List<RawCount>> ties, List<int> columns) =>
    [
        .. ties.SelectMany(tie => tie.GroupBy(report => Key(report, columns))).Select(tie => tie.ToList()).Where(tie => tie.Count > 1),
    ];
}
