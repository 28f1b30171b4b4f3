namespace SweepCluster.Inputs.Data.Tables;

/// <summary>A row of a table. A reader fills one and the same row again and again, so reading allocates nothing.</summary>
internal sealed class Row
{
    private char[] characters = new char[256];
    private int[] ends = new int[16];
    private bool[] isNumeric = new bool[16];

    /// <summary>The line on which the row starts, or its number in a sheet or among records.</summary>
    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>The characters of all cells, the unfinished one included.</summary>
    public int Length { get; private set; }

    /// <summary>Whether the file ends in this row, with no line end.</summary>
    public bool IsUnfinished { get; set; }

    /// <summary>Whether the first cell is in quotes, as R writes a row's name.</summary>
    public bool StartsQuoted { get; set; }

    /// <summary>The number of cells up to the last one that is not blank.</summary>
    public int Extent
    {
        get
        {
            var extent = Count;
            while (extent > 0 && this[extent - 1].IsEmpty)
            {
                extent--;
            }

            return extent;
        }
    }

    /// <summary>What has been added since the last cell ended.</summary>
    public ReadOnlySpan<char> Pending => characters.AsSpan(Start(Count)..Length);

    /// <summary>A cell without the spaces around it. Past the end of the row, cells are blank.</summary>
    public ReadOnlySpan<char> this[int cell] => (uint)cell < Count ? Trim(characters.AsSpan(Start(cell)..ends[cell])) : [];

    /// <summary>Whether the file stores the cell as a number, in which a point can only be the decimal mark.</summary>
    public bool IsNumeric(int cell) => cell < Count && isNumeric[cell];

    public void Begin(int line)
    {
        Line = line;
        Count = 0;
        Length = 0;
        StartsQuoted = false;
    }

    public void Append(ReadOnlySpan<char> text)
    {
        if (Length + text.Length > characters.Length)
        {
            Array.Resize(ref characters, 2 * (Length + text.Length));
        }

        text.CopyTo(characters.AsSpan(Length));
        Length += text.Length;
    }

    public void DropPending() => Length = Start(Count);

    public void EndCell(bool numeric = false)
    {
        if (Count == ends.Length)
        {
            Array.Resize(ref ends, 2 * Count);
            Array.Resize(ref isNumeric, 2 * Count);
        }

        isNumeric[Count] = numeric;
        ends[Count++] = Length;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(cell => this[cell].ToString())];

    /// <summary>Of all its cells but one, within one process.</summary>
    public int HashWithout(int column)
    {
        var hash = default(HashCode);
        for (var cell = 0; cell < Count; cell++)
        {
            hash.Add(cell == column ? 0 : string.GetHashCode(this[cell]));
        }

        return hash.ToHashCode();
    }

    public Row Copy() =>
        new()
        {
            characters = characters[..Length],
            ends = ends[..Count],
            isNumeric = isNumeric[..Count],
            Line = Line,
            Count = Count,
            Length = Length,
            StartsQuoted = StartsQuoted,
        };

    // Files that were joined together have byte-order marks in the middle, and web pages leave zero-width spaces.
    private static bool IsPadding(char letter) =>
        letter is <= ' ' or > '~' && (char.IsWhiteSpace(letter) || letter is '\ufeff' or '\u200b' or '\u200e' or '\u200f' or '\u001a');

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsPadding(text[0]))
        {
            text = text[1..];
        }

        while (!text.IsEmpty && IsPadding(text[^1]))
        {
            text = text[..^1];
        }

        return text;
    }

    private int Start(int cell) => cell == 0 ? 0 : ends[cell - 1];
}
