using SweepCluster.Inputs.Data.Settings;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Applies <c>where</c> and <c>exclude</c>. Values for one column are alternatives, and every column must pass.</summary>
internal sealed class RowFilter(Table table)
{
    private const int MostRemembered = 50;

    private readonly Rule[] rules =
    [
        .. table.Settings.Tests.GroupBy(test => (Column: table.Column(test.Column), test.Excludes))
            .Select(tests => new Rule(tests.Key.Column, [.. tests])),
    ];

    public string? Note => rules is [] ? null : $"Only rows where {string.Join(", and ", rules.Select(Describe))}.";

    public bool Keeps(Row row)
    {
        var keeps = true;
        foreach (var rule in rules)
        {
            keeps &= rule.Matches(row[rule.Column]) != rule.Tests[0].Excludes;
        }

        return keeps;
    }

    /// <summary>Refuses a value that no row had, since a misspelt one would silently keep or drop the wrong rows.</summary>
    public void CheckAllWereMet()
    {
        foreach (var rule in table.IsExcerpt ? [] : rules)
        {
            if (rule.Tests.Where((_, index) => !rule.Met[index]).FirstOrDefault() is { } unmet)
            {
                throw table.Error(
                    $"No row has {Quote(unmet.Value)} under {Quote(table.Names[rule.Column])}. "
                    + $"It has values such as {QuoteAll(rule.Seen, 12)}.");
            }
        }
    }

    private string Describe(Rule rule) =>
        $"{Quote(table.Names[rule.Column])} is {(rule.Tests[0].Excludes ? "not " : "")}" +
        string.Join(" or ", rule.Tests.Select(test => Quote(test.Value)));

    private sealed record Rule(int Column, RowTest[] Tests)
    {
        public bool[] Met { get; } = new bool[Tests.Length];

        public HashSet<string> Seen { get; } = [];

        public bool Matches(ReadOnlySpan<char> cell)
        {
            if (Seen.Count < MostRemembered)
            {
                Seen.GetAlternateLookup<ReadOnlySpan<char>>().Add(cell);
            }

            var matches = false;
            for (var index = 0; index < Tests.Length; index++)
            {
                if (cell.Equals(Tests[index].Value, StringComparison.OrdinalIgnoreCase))
                {
                    Met[index] = true;
                    matches = true;
                }
            }

            return matches;
        }
    }
}
