using System.Globalization;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Inputs.Toml;

internal enum TomlKind
{
    Text,
    Number,
    Boolean,
    Date,
    Time,
    List,
    Section,
}

/// <summary>A key's value, or an item of its list. Asking for the wrong type is an error at its line and column.</summary>
internal sealed class TomlValue(TomlSource source, string key, int keyOffset, int offset, object content)
{
    public string Key => key;

    /// <summary>The path of the file that holds the value.</summary>
    public string File => source.Path;

    public int Line => source.LineAt(keyOffset);

    /// <summary>Where the value starts in its file.</summary>
    public int Offset => offset;

    public TomlKind Kind => content switch
    {
        string => TomlKind.Text,
        long or double => TomlKind.Number,
        bool => TomlKind.Boolean,
        DateOnly => TomlKind.Date,
        List<TomlValue> => TomlKind.List,
        TomlSection => TomlKind.Section,
        _ => TomlKind.Time,
    };

    /// <summary>What the parser made of the value, for <see cref="TomlTree"/> to add to.</summary>
    internal object Content => content;

    /// <summary>A value at the same place, under another key or with other content.</summary>
    public TomlValue With(string? key = null, object? content = null) => new(source, key ?? Key, keyOffset, offset, content ?? Content);

    public string AsText(int maxLength = Limits.TextLength)
    {
        var text = content as string ?? throw Expected("text in quotes");
        return text.Length <= maxLength ? text : throw Error($"'{key}' is longer than the limit of {maxLength:N0} characters.");
    }

    /// <summary>Text that is not blank, without the spaces around it.</summary>
    public string AsName() =>
        AsText(Limits.NameLength).Trim() is { Length: > 0 } name ? name : throw Error($"'{key}' cannot be empty.");

    /// <summary>A formula's text. A bare number is a formula too.</summary>
    public string AsFormula() => Kind switch
    {
        TomlKind.Text => AsText(Limits.FormulaLength),
        TomlKind.Number => AsNumber().ToString("R", CultureInfo.InvariantCulture),
        _ => throw Expected("a formula in quotes, or a number"),
    };

    /// <summary>A finite number.</summary>
    public double AsNumber() => content switch
    {
        long whole => whole,
        double real when double.IsFinite(real) => real,
        double => throw Error($"'{key}' must be a finite number, not NaN or infinity."),
        string text when double.TryParse(text, CultureInfo.InvariantCulture, out _) => throw Expected("a number, without quotes"),
        _ => throw Expected("a number"),
    };

    public int AsInteger(int min = int.MinValue, int max = int.MaxValue)
    {
        var whole = AsLong();
        return whole >= min && whole <= max ? (int)whole : throw Error($"'{key}' must be from {min:N0} to {max:N0}.");
    }

    public long AsLong() => content switch
    {
        long whole => whole,
        double real when double.IsInteger(real) && Math.Abs(real) <= 1L << 53 => (long)real,
        double real when double.IsInteger(real) => throw Error($"'{key}' is too large to be exact in this form. Write out its digits."),
        double => throw Error($"'{key}' must be a whole number."),
        _ => throw Expected("a whole number"),
    };

    public bool AsBoolean() => content as bool? ?? throw Expected("true or false");

    public DateOnly AsDate() => TryDate() ?? throw Expected("a date written as year-month-day, such as 2020-03-23");

    /// <summary>The date, with or without quotes, if this is one.</summary>
    public DateOnly? TryDate() => content switch
    {
        DateOnly date => date,
        string text when DateOnly.TryParseExact(text.Trim(), "yyyy-MM-dd", out var date) => date,
        _ => null,
    };

    /// <summary>A list's items. Any other value is a list of one.</summary>
    public IReadOnlyList<TomlValue> AsList() => content as List<TomlValue> ?? [this];

    /// <param name="example">A table to show if the value is none.</param>
    public TomlSection AsSection(string? example = null) =>
        content as TomlSection ?? throw Expected(example is null ? "a table of keys and values" : $"a table such as {example}");

    /// <summary>One of a few words, in any letter case, with hyphens, underscores and spaces alike.</summary>
    public T AsChoice<T>(params (string Word, T Value)[] choices)
    {
        var typed = AsName();
        foreach (var (word, value) in choices)
        {
            if (Plain(word).Equals(Plain(typed), StringComparison.OrdinalIgnoreCase))
            {
                return value;
            }
        }

        var words = choices.Select(choice => choice.Word).ToList();
        throw Error($"'{key}' cannot be '{typed}'.{Suggestion.For(typed, words)} The choices are: {string.Join(", ", words)}.");

        static string Plain(string word) => word.Replace('_', '-').Replace(' ', '-');
    }

    /// <summary>The path of a file that exists, taken from the folder of the file that names it.</summary>
    public string AsPath()
    {
        var typed = AsText();
        if (string.IsNullOrWhiteSpace(typed) || typed.Any(char.IsControl))
        {
            throw Error($"'{key}' is no file name. Write a path with forward slashes, such as \"data/cases.csv\".");
        }

        if (source.Sent is { } sent)
        {
            return sent.TryFind(typed, out var stored, out var fault) ? stored : throw Error(fault);
        }

        var path = Path.Combine(Path.GetDirectoryName(source.Path) ?? "", typed);
        return new[] { path, path.Replace('\\', '/') }.FirstOrDefault(System.IO.File.Exists)
            ?? throw Error(Directory.Exists(path)
                ? $"'{path}' is a folder. Name a file in it."
                : $"There is no file '{path}'.{NearestFile(path)} A path starts from the folder of the spec.");
    }

    /// <summary>Whether <see cref="AsPath"/> would find a file if this value were <paramref name="name"/>.</summary>
    public bool CanName(string name) =>
        source.Sent?.Has(name) ?? System.IO.File.Exists(Path.Combine(Path.GetDirectoryName(source.Path) ?? "", name));

    public InputException Error(string cause) => source.Error(offset, cause);

    public InputException KeyError(string cause) => source.Error(keyOffset, cause);

    /// <summary>An error at one character of a formula.</summary>
    public InputException ErrorInText(int index, string cause) =>
        source.Error(Kind == TomlKind.Text ? source.OffsetInString(offset, index) : offset, cause);

    public InputException Expected(string what) => Error($"'{key}' must be {what}, but it is {Description}.");

    private string Description => Kind switch
    {
        TomlKind.Text => "text",
        TomlKind.Number => "a number",
        TomlKind.Boolean => "true or false",
        TomlKind.Date => "a date",
        TomlKind.List => "a list",
        TomlKind.Section => "a table",
        _ => "a time of day",
    };

    private static string NearestFile(string path)
    {
        try
        {
            var files = new DirectoryInfo(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".").EnumerateFiles().Take(1_000);
            return Suggestion.For(Path.GetFileName(path), files.Select(file => file.Name).Order(StringComparer.Ordinal));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
