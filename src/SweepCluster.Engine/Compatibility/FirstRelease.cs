namespace SweepCluster.Engine.Compatibility;

/// <summary>What release 0.1.0 did otherwise, as far as its stored sweeps need it.</summary>
internal static class FirstRelease
{
    public static IReadOnlyList<string> Phases { get; } = ["simulate", "search", "near-best", "bootstrap", "permutation", "posterior"];

    /// <summary>Its tallies do not count the tiles of such a phase as open. They are computed when the sweep is next opened.</summary>
    public static bool Lacks(string phase) => !Phases.Contains(phase);
}
