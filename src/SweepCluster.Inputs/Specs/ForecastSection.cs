using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[forecast]</c>, but for its <see cref="ForecastOrigins"/>.</summary>
internal sealed class ForecastSection : MethodSection
{
    public override IReadOnlyList<string> Keys => ["forecast"];

    /// <summary>Null if the spec has no such section.</summary>
    public static ForecastOptions? Options(TomlSection root)
    {
        if (root.Section("forecast")?.Allow("horizon", "origins", "quantiles", "paths", "seed", "hub") is not { } keys)
        {
            return null;
        }

        var sources = SeriesSection.All(root).ConvertAll(one => one.Source());
        if (sources.Find(one => one.Window.ShiftDays != sources[0].Window.ShiftDays) is { } shifted)
        {
            throw (shifted.Keys.Find("shift_days") ?? sources[0].Keys.Require("shift_days")).KeyError(
                "A forecast needs the same 'shift_days' in every series. Give the model's outputs their delays with delayed(...).");
        }

        var defaults = new ForecastOptions();
        return new()
        {
            Horizon = keys.Find("horizon")?.AsInteger(1, Limits.Horizon) ?? defaults.Horizon,
            Quantiles = keys.Find("quantiles") is { } quantiles ? Quantiles(quantiles) : defaults.Quantiles,
            Paths = keys.Find("paths")?.AsInteger(0, Limits.ForecastPaths) ?? defaults.Paths,
            Seed = keys.Find("seed")?.AsLong() ?? defaults.Seed,
            RunningTotals = [.. sources.Index().Where(one => one.Item.Window.AsTotals).Select(one => one.Index)],
        };
    }

    public override Job Read(TomlSection root, SettingReader settings, Job job) => job with { Forecast = Options(root) };

    public override IEnumerable<string> Describe(Job job)
    {
        if (job.Forecast is not { } options)
        {
            yield break;
        }

        var paths = options.Paths == 0 ? "" : $" and {Plural(options.Paths, "sampled path")}";
        yield return $"Forecast: {Plural(options.Horizon, "step")} of the data ahead, as {Plural(options.Quantiles.Count, "quantile")}"
            + $"{paths}, from {Origins(job)}";
    }

    public override string?[]? PathTo(JobPlace place) => place.Part == JobPart.Forecast ? ["forecast", place.Key] : null;

    private static string Origins(Job job) => (job.Forecast!.Origin, job.Backtest?.Earlier) switch
    {
        (null, _) => "the last observation",
        (var last, [var first, ..] earlier) =>
            $"{Plural(earlier.Count + 1, "origin")}, {first.Forecast!.Origin} to {last}, each fitted to what was known then",
        (var only, _) => $"the origin {only}, fitted to what was known then",
    };

    private static double[] Quantiles(TomlValue list)
    {
        var levels = new SortedSet<double>();
        foreach (var level in list.AsList())
        {
            if (level.AsNumber() is not (> 0 and < 1))
            {
                throw level.Error("A quantile must lie between 0 and 1, as 0.975 does.");
            }

            if (!levels.Add(level.AsNumber()))
            {
                throw level.Error($"The quantile {level.AsNumber()} is given twice. Remove one.");
            }
        }

        return levels.Count > 0 ? [.. levels] : throw list.Error("'quantiles' is empty. List some, as in [0.025, 0.5, 0.975].");
    }
}
