using System.Globalization;
using System.IO.Compression;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Streams a sheet's rows. A cell that is styled as a date becomes ISO text.</summary>
internal sealed class Sheet(string path, Workbook book, string name, ZipArchiveEntry entry) : IRowSource
{
    /// <summary>The last column that a spreadsheet has, XFD.</summary>
    private const int LastColumn = 16_384;

    private const double LastSerial = 200_000;

    public char? Separator => null;

    public string? Encoding => null;

    public DateOnly? Epoch => book.Epoch;

    public string Description => $"sheet {Wording.Quote(name)} of a workbook";

    public IEnumerable<Row> Rows()
    {
        using var xml = new WorkbookXml(path, entry);
        var row = new Row();
        while (xml.Next())
        {
            if (xml.Name == "c")
            {
                AddCell(xml, row);
            }
            else if (xml.Name == "row")
            {
                if (row.Extent > 0)
                {
                    yield return row;
                }

                row.Begin(Whole(xml["r"]) ?? row.Line + 1);
            }
        }

        if (row.Extent > 0)
        {
            yield return row;
        }
    }

    private static int? Whole(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var whole) ? whole : null;

    /// <summary>The column of a reference such as AB12, from 1.</summary>
    private static int ColumnOf(string reference)
    {
        var column = 0;
        for (var at = 0; at < reference.Length && char.IsAsciiLetter(reference[at]) && column <= LastColumn; at++)
        {
            column = (26 * column) + (reference[at] & 31);
        }

        return column;
    }

    private void AddCell(WorkbookXml xml, Row row)
    {
        var column = xml["r"] is { } reference ? ColumnOf(reference) : row.Count + 1;
        var type = xml["t"];
        var style = Whole(xml["s"]);
        if (column <= row.Count || column > LastColumn)
        {
            throw new InvalidDataException($"A cell of row {row.Line} is out of place.");
        }

        var text = xml.Text(out var isUncalculated);
        var numeric = type is null or "n" && text.Length > 0;
        if (isUncalculated && type != "str")
        {
            text = "a formula with no saved result";
        }
        else if (type == "s" && text.Length > 0)
        {
            text = book.Strings.ElementAtOrDefault(Whole(text) ?? -1) ?? throw new InvalidDataException("A cell's text is missing.");
        }
        else if (type == "b")
        {
            text = text == "1" ? "TRUE" : "FALSE";
        }
        else if (numeric && style < book.DateStyles.Count && book.DateStyles[style.Value]
            && double.TryParse(text, CultureInfo.InvariantCulture, out var serial) && Math.Abs(serial) < LastSerial)
        {
            text = book.DateOf(DateText.WholeDays(serial));
            numeric = false;
        }

        while (row.Count < column - 1)
        {
            row.EndCell();
        }

        row.Append(text);
        row.EndCell(numeric);
        if (row.Length > DataLimits.RowLength)
        {
            throw new InputException(
                new SourcePlace(path, row.Line), $"The row is longer than the limit of {DataLimits.RowLength:N0} characters.");
        }
    }
}
