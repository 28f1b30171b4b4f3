using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Where the values of one observed quantity come from, and which of them are fitted.</summary>
/// <param name="Output">The output or state that they are compared with. Null means the model's first.</param>
/// <param name="Keys">Those of <c>[data]</c>, with the series' own laid over them.</param>
internal sealed record SeriesSource(string Name, string? Output, TomlSection Keys)
{
    private static readonly string[] WindowKeys = ["start", "end", "shift_days", "compare"];

    /// <summary>The keys of <c>[data]</c>.</summary>
    public static IReadOnlyList<string> DataKeys { get; } = ["file", .. WindowKeys, .. DataSetting.All.Select(setting => setting.Key)];

    public TableSource Table { get; } = TableSource.Of(Keys, WindowKeys);

    public FitWindow Window { get; } = new(
        Keys.Find("start")?.AsDate(),
        Keys.Find("end")?.AsDate(),
        Keys.Find("shift_days")?.AsInteger(-Limits.Days, Limits.Days) ?? 0,
        Keys.Find("compare")?.AsChoice(("new", false), ("cumulative", true)) ?? false);

    public bool IsNumbered => Table.Settings.TimeColumn is not null;

    /// <summary>Whether each value is only a count on a date, which is all that an <see cref="Observation"/> can hold.</summary>
    public bool IsDatedCounts => Table.Settings is { TimeColumn: null, TrialsColumn: null, SdColumn: null };
}
