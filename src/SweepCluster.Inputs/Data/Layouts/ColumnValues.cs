using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Layouts;

/// <summary>The different values that a column has in the rows of data.</summary>
/// <param name="IsFiltered">Whether a <c>where</c> chooses its values, which shows that the user knows what they are.</param>
internal sealed record ColumnValues(int Column, string Name, IReadOnlyCollection<string> Values, bool IsFiltered, bool IsSummed)
{
    /// <summary>Values over all columns. Beyond this many, a column is known by those that it has so far.</summary>
    private const int MostKept = 500_000;

    public static List<ColumnValues> Of(Table table, DataRows rows, List<int> columns)
    {
        var values = columns.ConvertAll(_ => new HashSet<string>(StringComparer.OrdinalIgnoreCase));
        var most = Math.Max(10, MostKept / Math.Max(1, columns.Count));
        foreach (var (row, _) in columns.Count > 0 ? rows.Read() : [])
        {
            for (var index = 0; index < columns.Count; index++)
            {
                if (values[index].Count < most && !row[columns[index]].IsEmpty)
                {
                    values[index].GetAlternateLookup<ReadOnlySpan<char>>().Add(row[columns[index]]);
                }
            }
        }

        var filtered = table.Settings.Tests.Where(test => !test.Excludes).Select(test => table.Column(test.Column)).ToList();
        var summed = table.Settings.Sum.Select(table.Column).ToList();
        return
        [
            .. columns.Zip(values, (column, own) =>
                new ColumnValues(column, table.Names[column], own, filtered.Contains(column), summed.Contains(column))),
        ];
    }
}
