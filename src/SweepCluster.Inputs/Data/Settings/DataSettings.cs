using System.Text;
using SweepCluster.Inputs.Data.Counts;

namespace SweepCluster.Inputs.Data.Settings;

/// <summary>What a user has said about a data file. Whatever is left unsaid is worked out from the file, or asked for.</summary>
public sealed record DataSettings
{
    /// <summary>Whether advice names a setting as an option, <c>--date-order dmy</c>, or as a key of a spec.</summary>
    public bool FromCommandLine { get; init; }

    internal string? Sheet { get; init; }

    /// <summary>The table holds an array, whose reader finds the header itself: it may be missing, or look like numbers or dates.</summary>
    internal bool IsArray { get; init; }

    /// <summary>The table holds sets of parameters, so it may have a single column.</summary>
    internal bool IsSets { get; init; }

    internal Encoding? Encoding { get; init; }

    internal char? Separator { get; init; }

    internal char? DecimalMark { get; init; }

    internal DateOrder? DateOrder { get; init; }

    internal string? DateColumn { get; init; }

    internal string? TimeColumn { get; init; }

    /// <summary>The unit of <see cref="TimeColumn"/>. Null means the model's.</summary>
    internal TimeLength? TimeUnit { get; init; }

    /// <summary>The column that says when each row became known.</summary>
    internal string? AsOfColumn { get; init; }

    internal string? TrialsColumn { get; init; }

    internal string? SdColumn { get; init; }

    internal string? RegionColumn { get; init; }

    /// <summary>Several names, or one with a star, mean that each column is a region.</summary>
    internal IReadOnlyList<string> CountColumns { get; init; } = [];

    internal Measure? Measure { get; init; }

    internal CountKind? Counts { get; init; }

    internal MissingDays? Missing { get; init; }

    /// <summary>The codes that stand for no value. With none given, the reader looks for the usual ones.</summary>
    internal IReadOnlyList<string> NoValue { get; init; } = [];

    internal WeekSystem? Weeks { get; init; }

    internal RepeatRule? Repeats { get; init; }

    /// <summary>The regions that are asked for by name, which a column's name may give.</summary>
    internal IReadOnlyList<string> AskedRegions { get; init; } = [];

    internal bool IsLineList => Counts == CountKind.LineList;

    internal IReadOnlyList<RowTest> Tests { get; init; } = [];

    /// <summary>The columns that tell apart the rows which are added up for a region and a date.</summary>
    internal IReadOnlyList<string> Sum { get; init; } = [];

    /// <summary>A setting as the user would type it.</summary>
    internal string AsTyped(string key, string value) => FromCommandLine
        ? $"--{key.Replace('_', '-')} {InShell(value)}"
        : $"{key} = {InToml(value)}";

    /// <summary>A <c>where</c> or an <c>exclude</c> as the user would type it.</summary>
    internal string AsTyped(string key, string column, string value) => FromCommandLine
        ? AsTyped(key, $"{column}={value}")
        : $"{key} = {{ {InToml(column)} = {InToml(value)} }}";

    /// <summary>A setting with several values as the user would type it.</summary>
    internal string AsTyped(string key, IReadOnlyList<string> values) => FromCommandLine || values.Count == 1
        ? Together(values.Select(value => AsTyped(key, value)))
        : $"{key} = [{string.Join(", ", values.Select(InToml))}]";

    /// <summary>A <c>where</c> with several columns as the user would type it.</summary>
    internal string AsTyped(string key, IEnumerable<(string Column, string Value)> tests) => FromCommandLine
        ? Together(tests.Select(test => AsTyped(key, test.Column, test.Value)))
        : $"{key} = {{ {string.Join(", ", tests.Select(test => $"{InToml(test.Column)} = {InToml(test.Value)}"))} }}";

    /// <summary>Typed settings that are needed together.</summary>
    internal string Together(IEnumerable<string> typed) => string.Join(FromCommandLine ? " " : " and ", typed);

    private static string InToml(string value) => $"\"{value.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    /// <summary>Double quotes serve in every shell, unless the value has a sign that they do not protect.</summary>
    private static string InShell(string value) => value switch
    {
        _ when value.All(letter => char.IsLetterOrDigit(letter) || "_-+=.,".Contains(letter)) => value,
        _ when value.AsSpan().ContainsAny("$`!\"\\") => $"'{value.Replace("'", @"'\''")}'",
        _ => $"\"{value}\"",
    };
}

/// <summary>A value that keeps a row, or with <paramref name="Excludes"/> drops it.</summary>
internal sealed record RowTest(string Column, string Value, bool Excludes);

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// <summary>In both systems, week 1 is the first that has four days in its year.</summary>
internal enum WeekSystem
{
    /// <summary>Monday to Sunday.</summary>
    Iso,

    /// <summary>Sunday to Saturday, as in the CDC's Morbidity and Mortality Weekly Report.</summary>
    Mmwr,
}

/// <summary>What to do with rows for the same region, group and date.</summary>
internal enum RepeatRule
{
    Once,
    Add,
    Last,
}

internal enum Measure
{
    Cases,
    Deaths,
}

/// <summary>What it means that a day has no count.</summary>
internal enum MissingDays
{
    Unknown,
    Zero,

    /// <summary>The day's count is part of the next one that is reported.</summary>
    InNext,
}
