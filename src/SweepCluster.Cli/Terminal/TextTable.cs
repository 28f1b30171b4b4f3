using Spectre.Console;

namespace SweepCluster.Cli.Terminal;

/// <summary>A table on standard output: ruled in a terminal, and aligned plain lines when piped. Cells are only ever text.</summary>
internal sealed class TextTable(params string[] headings)
{
    private readonly List<string[]> rows = [];

    /// <summary>The columns, from 0, that hold numbers and so are aligned to the right.</summary>
    public IReadOnlyCollection<int> Numeric { get; init; } = [];

    public void Add(params string[] cells) => rows.Add([.. cells.Select(SafeText.Line)]);

    public void Print()
    {
        if (Output.IsTerminal)
        {
            Draw();
            return;
        }

        string[][] lines = [[.. headings.Select(SafeText.Line)], .. rows];
        var widths = headings.Select((_, column) => lines.Max(line => line[column].Length)).ToArray();
        foreach (var line in lines)
        {
            var cells = line.Select((cell, i) => Numeric.Contains(i) ? cell.PadLeft(widths[i]) : cell.PadRight(widths[i]));
            Output.Line(string.Join("  ", cells).TrimEnd());
        }
    }

    /// <summary>An empty table in the look that all of the tool's tables share.</summary>
    public static Table Ruled() => new Table().RoundedBorder().BorderColor(Color.Grey);

    private void Draw()
    {
        var table = Ruled();
        foreach (var (column, heading) in headings.Index())
        {
            table.AddColumn(new TableColumn($"[bold]{SafeText.Markup(heading)}[/]")
            {
                Alignment = Numeric.Contains(column) ? Justify.Right : Justify.Left,
            });
        }

        rows.ForEach(row => table.AddRow(row.Select(cell => new Text(cell))));
        Output.Screen.Write(table);
    }
}
