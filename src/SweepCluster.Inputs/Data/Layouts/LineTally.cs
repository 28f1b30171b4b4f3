using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>Counts the rows or cells of some kind, and remembers where the first is.</summary>
internal sealed class LineTally
{
    public long Count { get; private set; }

    public int FirstLine { get; private set; } = int.MaxValue;

    /// <summary>The end of a sentence about them.</summary>
    public string Where(Table table) => Count switch
    {
        _ when !table.CitesLines => "",
        1 => $" ({table.RowName(FirstLine)})",
        _ => $" (the first {table.At(FirstLine)})",
    };

    public void Add(int line)
    {
        Count++;
        FirstLine = Math.Min(FirstLine, line);
    }
}
