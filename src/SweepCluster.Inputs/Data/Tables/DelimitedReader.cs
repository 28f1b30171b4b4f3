namespace SweepCluster.Inputs.Data.Tables;

/// <summary>
/// Splits text into rows and cells as RFC 4180 does, with any line ends and with spaces around quotes. A quote inside a
/// cell is text. A quote that would swallow later rows is an error.
/// </summary>
internal sealed class DelimitedReader(TextReader text, char separator, string path)
{
    private const int End = -1;

    private readonly char[] buffer = new char[1 << 14];
    private int next;
    private int length;
    private int line = 1;

    public bool Read(Row row)
    {
        row.Begin(line);
        if (Peek() == End)
        {
            return false;
        }

        while (true)
        {
            var stop = CopyUntil(separator, row);
            if (stop == '"')
            {
                ReadQuote(row);
            }
            else if (stop != separator)
            {
                row.EndCell();
                row.IsUnfinished = stop == End;
                EndLine(stop);
                return true;
            }
            else if (separator != ' ' || !row.Pending.IsEmpty)
            {
                row.EndCell();
                if (row.Count >= DataLimits.Columns)
                {
                    throw Error(row, $"The row has more than the limit of {DataLimits.Columns:N0} cells.");
                }
            }
        }
    }

    private void ReadQuote(Row row)
    {
        // ="0012" is how some programs keep a spreadsheet from changing a cell.
        if (row.Pending.Trim() is not ("" or "=" or "\ufeff"))
        {
            row.Append("\"");
            return;
        }

        row.DropPending();
        row.StartsQuoted |= row.Count == 0;
        var opened = line;
        for (var stop = CopyUntil('"', row); stop != '"' || Take('"'); stop = CopyUntil('"', row))
        {
            if (stop == End)
            {
                throw Unclosed(opened, row);
            }

            row.Append(stop == '"' ? "\"" : " ");
            EndLine(stop);
        }

        if (line > opened && Peek() is not (End or '\r' or '\n') && Peek() != separator)
        {
            throw Unclosed(opened, row);
        }
    }

    /// <summary>Adds text to the row up to a quote, a line end or the given character, which it consumes and returns.</summary>
    private int CopyUntil(char mark, Row row)
    {
        while (Peek() != End)
        {
            var rest = buffer.AsSpan(next..length);
            var count = 0;
            while (count < rest.Length && rest[count] is not ('"' or '\n' or '\r') && rest[count] != mark)
            {
                count++;
            }

            row.Append(rest[..count]);
            next += count;
            if (row.Length > DataLimits.RowLength)
            {
                var hint = line > row.Line ? " Look for a quote that is never closed." : "";
                throw Error(row, $"The row is longer than the limit of {DataLimits.RowLength:N0} characters.{hint}");
            }

            if (count < rest.Length)
            {
                return buffer[next++];
            }
        }

        return End;
    }

    private void EndLine(int stop)
    {
        if (stop is '\r' or '\n')
        {
            line++;
        }

        if (stop == '\r')
        {
            Take('\n');
        }
    }

    private bool Take(char letter)
    {
        var found = Peek() == letter;
        next += found ? 1 : 0;
        return found;
    }

    private int Peek()
    {
        if (next == length)
        {
            next = 0;
            length = text.Read(buffer);
        }

        return next < length ? buffer[next] : End;
    }

    private InputException Unclosed(int opened, Row row) =>
        new(new SourcePlace(path, opened, row.Count + 1), "A quote opens here and is never closed. Close it or remove it.");

    private InputException Error(Row row, string cause) => new(new SourcePlace(path, row.Line), cause);
}
