using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>The sections that say how to fit and what to report. A key that is left out keeps the engine's default.</summary>
internal static class FitSections
{
    /// <param name="first">The first series, whose output and loss are the fit's.</param>
    public static FitOptions Fit(TomlSection? section, SeriesSection first)
    {
        var defaults = new FitOptions { Output = first.Output, Loss = first.Loss.Kind };
        return defaults with
        {
            Tolerance = section?.Find("tolerance")?.AsNumber() ?? defaults.Tolerance,
            Level = Level(section) ?? defaults.Level,
        };
    }

    public static ReportOptions Report(TomlSection? section)
    {
        var defaults = new ReportOptions();
        section?.Allow("figures", "surface", "histogram");
        return new()
        {
            Figures = section?.Find("figures")?.AsInteger(0, Limits.Regions) ?? defaults.Figures,
            Surface = section?.Find("surface") is { } surface ? Surface(surface) : defaults.Surface,
            Histogram = section?.Find("histogram") is { } histogram ? Histogram(histogram) : null,
        };
    }

    /// <summary>A <c>[[scenario]]</c> of a spec that fits: the best fit, run again with some parameters changed.</summary>
    public static Projection Projection(TomlSection scenario, SettingReader settings)
    {
        // As a formula, "2020-05-10" would be a subtraction.
        var byIsDate = settings.OfScenario(scenario, "name", "from", "until").ToLookup(entry => entry.TryDate() is not null);
        Change[] changes = [.. byIsDate[false].Select(entry => new Change(entry.Key, entry.AsFormula()))];
        var (from, until) = (scenario.Find("from"), scenario.Find("until"));
        var projection = new Projection(scenario.Require("name", "\"easing\"").AsName(), default, default, changes)
        {
            IsFromStart = from is null,
            EndsWithData = until is null,
            Dates = [.. byIsDate[true].Select(entry => new DateChange(entry.Key, entry.AsDate()))],
            Against = settings.Against(scenario),
        };
        return (from ?? until)?.Kind == TomlKind.Number
            ? projection with { FromTime = from?.AsNumber(), UntilTime = until?.AsNumber() }
            : projection with { From = from?.AsDate() ?? default, Until = until?.AsDate() ?? default };
    }

    public static double? Level(TomlSection? keys) => keys?.Find("level") is { } level ? Share(level, inclusive: false) : null;

    public static Survey Survey(TomlSection survey)
    {
        survey.Allow("date", "share", "low", "high", "source");
        var share = Read("share", "0.05");
        var low = Read("low", "0.047");
        var high = Read("high", "0.054");
        return low <= share && share <= high
            ? new(survey.Require("date", "2020-05-04").AsDate(), share, low, high, survey.Find("source")?.AsText() ?? "")
            : throw survey.Error("A survey's 'share' must lie between its 'low' and its 'high'.");

        double Read(string key, string example) => Share(survey.Require(key, example), inclusive: true);
    }

    private static double Share(TomlValue value, bool inclusive) => value.AsNumber() switch
    {
        > 0 and < 1 and var share => share,
        (0 or 1) and var end when inclusive => end,
        > 1 and < 100 and var percent =>
            throw value.Error($"'{value.Key}' must be between 0 and 1. For {percent} %, write {(decimal)percent / 100}."),
        _ => throw value.Error($"'{value.Key}' must be between 0 and 1."),
    };

    private static string Spelt(string name) => ElementName.Parse(name)?.ToString() ?? name;

    private static string[] Surface(TomlValue value) => value.AsList() is [var x, var y]
        ? [Spelt(x.AsName()), Spelt(y.AsName())]
        : throw value.Error("'surface' must name two axes, the horizontal one first, as in [\"pi_a\", \"beta_drop\"].");

    private static AxisValue Histogram(TomlValue value) => value.Kind == TomlKind.Section && value.AsSection().Entries is [var only]
        ? new(Spelt(only.Key), only.AsNumber())
        : throw value.Error("'histogram' must be one value of one axis, as in { pi_a = 0.9 }.");
}
