namespace SweepCluster.Engine.Jobs;

/// <summary>Finds the name that a user probably meant.</summary>
public static class Suggestion
{
    /// <summary>A sentence to append to an error, with a space before it, or nothing if no name is close.</summary>
    public static string For(string typed, IEnumerable<string> names) =>
        Nearest(typed, names) is { } name ? $" Did you mean '{name}'?" : "";

    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        if (typed.Length > Limits.NameLength)
        {
            return null;
        }

        var reach = Math.Max(1, (typed.Length + 1) / 3);
        return names
            .Where(name => Math.Abs(name.Length - typed.Length) <= reach)
            .Select(name => (Name: name, Distance: Distance(typed.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(candidate => candidate.Distance <= reach && candidate.Distance < typed.Length)
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    /// <summary>The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into the other.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var replace = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                var swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] ? cost[i - 2, j - 2] + 1 : replace;
                cost[i, j] = Math.Min(Math.Min(replace, swap), Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
            }
        }

        return cost[a.Length, b.Length];
    }
}
