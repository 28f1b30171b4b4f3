using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Settings;

/// <summary>One setting of the reader. A spec's keys and the options of <c>sweep data</c> both come from this list.</summary>
/// <param name="Shape">What the value looks like, for help.</param>
/// <param name="Apply">Throws <see cref="FormatException"/>, with a sentence for the user, if the value is not allowed.</param>
public sealed record DataSetting(string Key, string Shape, string About, Func<DataSettings, string, DataSettings> Apply)
{
    public static IReadOnlyList<DataSetting> All { get; } =
    [
        new("measure", "cases|deaths", "What to read from a file that has both. [default: cases]",
            (all, word) => all with { Measure = (Measure)Choose(word, "cases", "deaths") }),
        new("counts", "KIND",
            "What the counts are: daily, cumulative, current, week-ending, week-starting, new, period-starting, monthly or line-list.",
            (all, word) => all with
            {
                Counts = (CountKind)Choose(
                    word,
                    "daily", "cumulative", "current", "week-ending", "week-starting", "new", "monthly", "line-list", "period-starting"),
            }),
        new("missing", "MEANING", "What a day with no count means: unknown, zero, or in-next report. [default: unknown]",
            (all, word) => all with { Missing = (MissingDays)Choose(word, "unknown", "zero", "in-next") }),
        new("no_value", "CODE", "A code that stands for no value, such as -99, or 'none' if there is no such code.",
            (all, code) => all with { NoValue = [.. all.NoValue, code.Trim()] }) { Repeats = true },
        new("weeks", "iso|mmwr", "How numbered weeks are counted: from Monday (ISO), or from Sunday (the CDC's MMWR).",
            (all, word) => all with { Weeks = (WeekSystem)Choose(word, "iso", "mmwr") }),
        new("date_column", "NAME", "The column of dates.", (all, name) => all with { DateColumn = name }),
        new("time_column", "NAME", "A column of numbers, such as days or weeks, in place of dates.",
            (all, name) => all with { TimeColumn = name }),
        new("time_unit", "UNIT", "The unit of those numbers: days, weeks, months or years. [default: the model's]",
            (all, word) => all with { TimeUnit = TimeLength.All[Choose(word, [.. TimeLength.All.Select(unit => unit.Name)])] }),
        new("as_of_column", "NAME", "The column that says when each row became known. A later row revises an earlier one.",
            (all, name) => all with { AsOfColumn = name }),
        new("region_column", "NAME", "The column of regions.", (all, name) => all with { RegionColumn = name }),
        new("count_column", "NAME", "The column of counts. With several, or a pattern such as Cases_*, each is a region.",
            (all, name) => all with { CountColumns = [.. all.CountColumns, name] }) { Repeats = true },
        new("trials_column", "NAME", "The column that says of how many each count is, such as tests.",
            (all, name) => all with { TrialsColumn = name }),
        new("sd_column", "NAME", "The column of each value's standard deviation.", (all, name) => all with { SdColumn = name }),
        new("where", "COLUMN=VALUE", "Keep only the rows with this value.",
            (all, test) => all with { Tests = [.. all.Tests, Test(test, excludes: false)] }) { Repeats = true },
        new("exclude", "COLUMN=VALUE", "Leave out the rows with this value.",
            (all, test) => all with { Tests = [.. all.Tests, Test(test, excludes: true)] }) { Repeats = true },
        new("sum", "COLUMN", "Add up the rows that differ in this column, such as age groups.",
            (all, name) => all with { Sum = [.. all.Sum, name] }) { Repeats = true },
        new("repeats", "once|add|last", "What to do with rows for the same date: count equal ones once, add them, or keep the last.",
            (all, word) => all with { Repeats = (RepeatRule)Choose(word, "once", "add", "last") }),
        new("sheet", "NAME", "The sheet of a workbook, by name or number, or the list in a JSON file.",
            (all, name) => all with { Sheet = name }),
        new("date_order", "dmy|mdy|ymd", "The order of day, month and year in dates such as 01/02/2020.",
            (all, word) => all with { DateOrder = (DateOrder)Choose(word, "dmy", "mdy", "ymd") }),
        new("decimal", "point|comma", "The decimal mark. The other of the two then groups thousands.",
            (all, word) => all with { DecimalMark = Mark(word, ".,", "point", "comma") }),
        new("separator", "NAME", "What divides the cells: comma, semicolon, tab, bar or space.",
            (all, word) => all with { Separator = Mark(word, ",;\t| ", "comma", "semicolon", "tab", "bar", "space") }),
        new("encoding", "NAME", "The code page of a file that is neither Unicode nor Western, such as windows-1251.",
            (all, name) => all with { Encoding = CodePage(name) }),
    ];

    /// <summary>Whether the setting may be given more than once.</summary>
    public bool Repeats { get; private init; }

    private static int Choose(string typed, params string[] words)
    {
        var index = Array.IndexOf(words, typed.Trim().ToLowerInvariant().Replace('_', '-').Replace(' ', '-'));
        return index >= 0
            ? index
            : throw new FormatException(
                $"It cannot be {Quote(typed)}.{Suggestion.For(typed, words)} The choices are: {string.Join(", ", words)}.");
    }

    private static char Mark(string typed, string marks, params string[] words) =>
        typed is [var mark] && marks.Contains(mark) ? mark : marks[Choose(typed, words)];

    private static RowTest Test(string typed, bool excludes) => typed.Split('=', 2, StringSplitOptions.TrimEntries) switch
    {
        [not "" and var column, var value] => new(column, value, excludes),
        _ => throw new FormatException($"{Quote(typed)} must be a column, an equals sign and a value, such as age=all."),
    };

    private static Encoding CodePage(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name)
                ?? CodePagesEncodingProvider.Instance.GetEncoding(name.Replace("cp", "windows-", StringComparison.OrdinalIgnoreCase))
                ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new FormatException($"{Quote(name)} is no known encoding. Examples are utf-8, windows-1250 and shift_jis.");
        }
    }
}
