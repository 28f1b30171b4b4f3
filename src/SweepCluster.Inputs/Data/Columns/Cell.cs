using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Data.Columns;

/// <summary>A cell that is kept after its row has gone, to be read later or named in an error.</summary>
internal sealed record Cell(string Text, int Line, int Column, bool IsNumeric = false)
{
    public static Cell At(Row row, int column) => new(row[column].ToString(), row.Line, column, row.IsNumeric(column));

    public InputException Error(Table table, string cause) => table.Error(Line, Column, cause);

    public override string ToString() => Wording.Quote(Text);
}
