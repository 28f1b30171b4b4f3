using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Compatibility;

/// <summary>
/// The keys that make a spec's steps adaptive where neither it nor its model chooses. They chose so in release 0.2.1,
/// and a spec must keep the numbers that it gave there. The lists are closed: a new key is never added to them.
/// </summary>
internal static class AdaptiveKeys
{
    private static readonly string[] AtTop = ["estimate", "optimiser", "series"];
    private static readonly string[] InFit = ["sd", "dispersion", "sd_column", "trials_column"];
    private static readonly string[] InData = ["time_column", "time_unit", "sd_column", "trials_column", "weeks", "no_value", "repeats"];

    /// <summary>"line list" means the same as "line-list" to the reader of data, but it keeps fixed steps.</summary>
    private static readonly string[] Counts = ["new", "monthly", "line-list", "line_list"];

    /// <summary>The first such key of a spec, or null if it has none.</summary>
    /// <param name="isParameterFormula">Whether an entry of a region sets a parameter to a formula.</param>
    public static TomlValue? First(TomlSection root, Func<TomlValue, bool> isParameterFormula) =>
        root.Entries.FirstOrDefault(entry => AtTop.Contains(entry.Key))
        ?? root.Section("data")?.Entries.FirstOrDefault(entry => InData.Contains(entry.Key) || IsListedCounts(entry))
        ?? root.Section("fit")?.Entries.FirstOrDefault(entry => InFit.Contains(entry.Key))
        ?? root.Sections("region").SelectMany(region => region.Entries).FirstOrDefault(isParameterFormula);

    private static bool IsListedCounts(TomlValue entry) =>
        entry.Key == "counts" && Counts.Contains(entry.AsText().Trim().ToLowerInvariant());
}
