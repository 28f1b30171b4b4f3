using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace SweepCluster.Reports.Files;

/// <summary>Streams RFC 4180 rows as UTF-8 with LF, and allocates nothing for a number or a repeated text.</summary>
internal sealed class CsvWriter(Stream stream)
{
    private const int LongestNumber = 32;
    private const int MostCells = 4_096;

    private readonly Dictionary<string, byte[]> cells = [];
    private readonly byte[] buffer = new byte[1 << 16];
    private int length;
    private bool inRow;

    public static OutputFile File(string name, Action<CsvWriter> write) => new(name, stream =>
    {
        var csv = new CsvWriter(stream);
        write(csv);
        csv.Flush();
    });

    /// <summary>Writes the first row. A model's name that is also one of ours, such as <c>loss</c>, gains an underscore.</summary>
    public void Header(string[] before, IEnumerable<string>? modelNames = null, string[]? after = null, string[]? lastModelNames = null)
    {
        var names = (modelNames ?? []).ToList();
        var lastNames = lastModelNames ?? [];
        var ours = before.Concat(after ?? []).ToHashSet();
        var taken = ours.Concat(names).Concat(lastNames).ToHashSet();
        foreach (var name in before.Concat(names.Select(Unlike)).Concat(after ?? []).Concat(lastNames.Select(Unlike)))
        {
            Text(name);
        }

        EndRow();

        string Unlike(string name) => ours.Contains(name) ? Unused(name) : name;
        string Unused(string name) => taken.Add(name) ? name : Unused(name + "_");
    }

    public CsvWriter Text(string text)
    {
        if (cells.Count > MostCells)
        {
            cells.Clear();
        }

        var cell = CollectionsMarshal.GetValueRefOrAddDefault(cells, text, out _) ??= Cell(text);
        cell.CopyTo(Next(cell.Length));
        length += cell.Length;
        return this;
    }

    /// <summary>The shortest digits that read back as the same number. One that is missing or not finite is an empty cell.</summary>
    public CsvWriter Number(double? value) =>
        value is { } number && double.IsFinite(number) ? Formatted(number == 0 ? 0 : number, null) : Text("");

    public CsvWriter Count(long value) => Formatted(value, null);

    public CsvWriter Date(DateOnly? date) => date is { } day ? Formatted(day, "O") : Text("");

    public void EndRow()
    {
        buffer[length++] = (byte)'\n';
        inRow = false;
    }

    public void Flush()
    {
        stream.Write(buffer, 0, length);
        length = 0;
    }

    /// <summary>A text as a cell. One that a spreadsheet would run as a formula gets an apostrophe before it.</summary>
    private static byte[] Cell(string text)
    {
        text = Visible.Text(text);
        if (text.FirstOrDefault(c => c != '\'' && !char.IsWhiteSpace(c)) is '=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠')
        {
            text = "'" + text;
        }

        // Spreadsheets in much of Europe split at semicolons.
        var quoted = text.AsSpan().ContainsAny(",;\"") || text.AsSpan().Trim().Length != text.Length;
        return Encoding.UTF8.GetBytes(quoted ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);
    }

    private CsvWriter Formatted<T>(T value, string? format)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(Next(LongestNumber), out var written, format, CultureInfo.InvariantCulture);
        length += written;
        return this;
    }

    /// <summary>Starts a cell, with room for it, its comma and the end of the row.</summary>
    private Span<byte> Next(int size)
    {
        if (length + size + 2 > buffer.Length)
        {
            Flush();
        }

        if (inRow)
        {
            buffer[length++] = (byte)',';
        }

        inRow = true;
        return buffer.AsSpan(length);
    }
}
