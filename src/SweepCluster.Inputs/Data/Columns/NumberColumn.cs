using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>Reads numbers that share a decimal mark. All are noted first, since 1.234 alone could be either of two.</summary>
/// <param name="areCounts">The numbers count people, so they are usually whole.</param>
/// <param name="takesCodes">Whether its reader heeds <c>no_value</c>, so that advice may name it.</param>
internal sealed class NumberColumn(Table table, bool areCounts, bool takesCodes = false)
{
    /// <summary>Whole numbers are exact up to here. A count beyond it is an id, or a code for no value such as 9.97e36.</summary>
    private const double LargestCount = 1L << 53;

    private Cell? needsPoint;
    private Cell? needsComma;
    private Cell? ambiguous;
    private bool hasUngroupedThousands;
    private char? mark;

    /// <summary>How numbers were read, if that took a decision.</summary>
    public string? Note => (mark, ambiguous) switch
    {
        (not null, { } cell) => $"Numbers such as {cell} are read as {Read(cell):R}.",
        (',', _) => "Numbers have a decimal comma.",
        _ => null,
    };

    public void Notice(Row row, int column)
    {
        var text = row[column];
        if (NumberText.IsPlain(text, out var whole))
        {
            hasUngroupedThousands |= whole >= 1000;
        }
        else if (NumberText.Parse(text, row.IsNumeric(column)) is { IsNumber: true } number && number.WithPoint != number.WithComma)
        {
            if (double.IsNaN(number.WithComma))
            {
                needsPoint ??= Cell.At(row, column);
            }
            else if (double.IsNaN(number.WithPoint))
            {
                needsComma ??= Cell.At(row, column);
            }
            else
            {
                ambiguous ??= Cell.At(row, column);
            }
        }
    }

    /// <summary>The cell's value, or NaN if it is missing.</summary>
    public double Read(Row row, int column) => Read(row[column], row.IsNumeric(column), row.Line, column);

    public double Read(Cell cell) => Read(cell.Text, cell.IsNumeric, cell.Line, cell.Column);

    private static char? OnlyMark(bool point, bool comma) => (point, comma) switch
    {
        (true, false) => '.',
        (false, true) => ',',
        _ => null,
    };

    private double Read(ReadOnlySpan<char> text, bool isNumeric, int line, int column)
    {
        var value = Parse(text, isNumeric, line, column);
        return areCounts && Math.Abs(value) > LargestCount
            ? throw table.Error(line, column, $"{Wording.Quote(text)} under {Wording.Quote(table.Names[column])} is too large to be a " +
                $"count. Correct it, or if it means that the value is not known, {HowToBlank(text)}.")
            : value;
    }

    private double Parse(ReadOnlySpan<char> text, bool isNumeric, int line, int column)
    {
        var number = NumberText.Parse(text, isNumeric);
        if (number.WithPoint == number.WithComma || (!number.IsNumber && NumberText.IsMissing(text)))
        {
            return number.WithPoint;
        }

        if (!number.IsNumber)
        {
            return !areCounts && text is [_, .., '%'] && NumberText.Parse(text[..^1].TrimEnd()).IsNumber
                ? Read(text[..^1].TrimEnd(), isNumeric, line, column) / 100
                : throw table.Error(line, column, $"{Wording.Quote(text)} under {Wording.Quote(table.Names[column])} is not a number. " +
                    $"Correct it, or if it means that the value is not known, {HowToBlank(text)}.");
        }

        mark ??= Settle(new(text.ToString(), line, column));
        var value = mark == '.' ? number.WithPoint : number.WithComma;
        return !double.IsNaN(value) ? value : throw table.Error(
            line, column, $"{Wording.Quote(text)} is not a number with a decimal {(mark == '.' ? "point" : "comma")}. Correct it, " +
                $"or use {table.Settings.AsTyped("decimal", mark == '.' ? "comma" : "point")}.");
    }

    private string HowToBlank(ReadOnlySpan<char> text) =>
        takesCodes ? $"add {table.Settings.AsTyped("no_value", Wording.Quote(text)[1..^1])}" : "leave the cell blank";

    private char Settle(Cell first)
    {
        if (table.Settings.DecimalMark is { } given)
        {
            return given;
        }

        if (needsPoint is not null && needsComma is not null)
        {
            throw needsComma.Error(
                table,
                $"{needsComma} needs a decimal comma, but {needsPoint} {table.At(needsPoint.Line)} needs a decimal point. " +
                "Correct one.");
        }

        // One stray cell must not turn 1,234 into a fraction among counts that are otherwise whole.
        var cell = ambiguous ?? first;
        var own = cell.Text.Contains('.') ? '.' : ',';
        var shown = OnlyMark(needsPoint is not null, needsComma is not null);
        var mayBeStray = areCounts && ambiguous is not null && shown == ',' && own == ',' && table.Separator == ',';
        if (shown is not null && !mayBeStray)
        {
            return shown.Value;
        }

        return (shown is null ? Likely(own) : null) ?? throw cell.Error(
            table,
            $"{cell} could be {NumberText.Parse(cell.Text).WithPoint:R} or {NumberText.Parse(cell.Text).WithComma:R}. " +
            $"Give the decimal mark with {table.Settings.AsTyped("decimal", "point")} or {table.Settings.AsTyped("decimal", "comma")}.");
    }

    /// <summary>The decimal mark, where the file's separator, its other columns and the kind of number all agree on it.</summary>
    /// <param name="own">The mark in the doubtful cell.</param>
    private char? Likely(char own)
    {
        var others = table.Header.Sample
            .SelectMany(row => row.ToArray().Select((text, column) => NumberText.Parse(text, row.IsNumeric(column))))
            .Where(number => number.IsNumber)
            .ToList();
        var point = others.Exists(number => double.IsNaN(number.WithComma));
        var comma = others.Exists(number => double.IsNaN(number.WithPoint));
        var usual = OnlyMark(point, comma) ?? (table.Separator == ';' ? ',' : '.');
        var plausible = usual == own
            ? !areCounts || hasUngroupedThousands
            : table.Separator == ',' || (areCounts && !hasUngroupedThousands);
        return plausible && !(point && comma) ? usual : null;
    }
}
