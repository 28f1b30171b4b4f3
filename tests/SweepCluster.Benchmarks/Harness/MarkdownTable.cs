namespace SweepCluster.Benchmarks.Harness;

/// <summary>A table for the docs. The first column names the row, and the others are aligned to the right.</summary>
internal sealed class MarkdownTable(params string[] headings)
{
    private readonly List<string[]> _rows = [];

    public void Add(params string[] cells) => _rows.Add(cells);

    public void Print()
    {
        Console.WriteLine($"| {string.Join(" | ", headings)} |");
        Console.WriteLine($"|---|{string.Concat(headings.Skip(1).Select(_ => "--:|"))}");
        _rows.ForEach(row => Console.WriteLine($"| {string.Join(" | ", row)} |"));
        Console.WriteLine();
    }
}
