using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>A text file read with one separator.</summary>
/// <param name="open">Gives the unpacked bytes from their start.</param>
/// <param name="packing">A word for how the file is packed, with a space after it, or nothing.</param>
internal sealed class DelimitedText(string path, Func<Stream> open, string packing, char separator, DataSettings settings) : IRowSource
{
    /// <summary>In order of preference: a comma or a space is the likeliest to be part of a cell.</summary>
    private const string Separators = "\t;|, ";

    public char? Separator => separator;

    public string? Encoding { get; private set; }

    public DateOnly? Epoch => null;

    public string Description => $"{packing}{SeparatorName}-separated {Encoding} text";

    private string SeparatorName => separator switch { '\t' => "tab", ';' => "semicolon", '|' => "bar", ',' => "comma", _ => "space" };

    /// <summary>Tries each separator that the text has, and keeps the one that makes the best table of it.</summary>
    public static Table Open(string path, Func<Stream> open, string packing, DataSettings settings, Func<string, bool> isKey)
    {
        var start = Start(path, open, settings);
        Table? best = null;
        InputException? fault = null;
        foreach (var separator in settings.Separator?.ToString() ?? Separators)
        {
            var mayBeOneColumn = MayBeOneColumn(start, separator, settings);

            // Above an array, a single row with a number may be a remark that has a comma and a year.
            var isSplit = best?.Names.Length > 1 && (!settings.IsArray || best.Header.Sample.Count > 1);
            if (!(start.Contains(separator) || mayBeOneColumn) || (separator == ' ' && (isSplit || fault is not null)))
            {
                continue;
            }

            try
            {
                var source = new DelimitedText(path, open, packing, separator, settings);
                var header = settings.IsArray ? Header.OfNumbers(source) : Header.Find(source, isKey, mayBeOneColumn);
                if (header is not null && (best is null || header.Score > best.Header.Score)
                    && (separator != ' ' || header.HasKey || header.IsOverDatedRows || settings.Separator is not null))
                {
                    best = new(path, source, header, settings);
                }
            }
            catch (InputException error)
            {
                fault ??= error;
            }
        }

        return best is not null && (fault is null || best.Header.HasKey) ? best : throw fault ?? Header.Missing(path, settings);
    }

    public IEnumerable<Row> Rows()
    {
        using var bytes = open();
        using var text = new TextDecoder(bytes, path, settings.Encoding);
        var reader = new DelimitedReader(text, separator, path);
        var row = new Row();
        while (reader.Read(row))
        {
            Encoding = text.EncodingName;
            if (row.Extent > 0)
            {
                yield return row;
            }
        }
    }

    /// <summary>A list of cases may be one column of dates, and an array or a parameter's values one of numbers.</summary>
    private static bool MayBeOneColumn(string start, char separator, DataSettings settings)
    {
        if (settings.IsSets)
        {
            // Its commas may then be decimal marks, or follow R's row numbers.
            return separator is ',' || (separator is ';' && start.Contains(',')) || settings.Separator is not null;
        }

        return (settings.IsLineList || settings.IsArray) && separator == ',' && start.AsSpan().IndexOfAny("\t;|,") < 0;
    }

    private static string Start(string path, Func<Stream> open, DataSettings settings)
    {
        using var bytes = open();
        using var text = new TextDecoder(bytes, path, settings.Encoding);
        var buffer = new char[1 << 15];
        var start = new string(buffer, 0, text.ReadBlock(buffer));
        var cause = start.AsSpan().TrimStart() switch
        {
            [] when text.Peek() < 0 => "The file is empty.",
            ['<', '!' or '?' or 'h' or 'H' or 't', ..] => "This is a web page or XML, not a table. Download the raw file, as CSV or xlsx.",
            var first when first.StartsWith("version https://git-lfs") => "This only points to a file in Git LFS. Run 'git lfs pull'.",
            _ => null,
        };
        return cause is null ? start : throw new InputException(path, cause);
    }
}
