using System.Globalization;

namespace SweepCluster.Engine.Models;

/// <summary>A name that runs over groups, such as ages or stages. Exactly one of its three properties says which.</summary>
public sealed record ModelIndex(string Name)
{
    public IReadOnlyList<string> Groups { get; init; } = [];

    /// <summary>The groups are the numbers from 1 to this.</summary>
    public int? Count { get; init; }

    /// <summary>The groups are those of another index, which has its own.</summary>
    public string? SameAs { get; init; }

    internal static string[] Numbers(int count) => [.. Enumerable.Range(1, count).Select(n => n.ToString(CultureInfo.InvariantCulture))];
}
