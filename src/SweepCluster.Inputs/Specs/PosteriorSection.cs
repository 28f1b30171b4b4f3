using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[posterior]</c> and its priors.</summary>
internal static class PosteriorSection
{
    /// <summary>About how many points the axes that stand in for priors make together.</summary>
    private const int CoarsePoints = 100_000;

    /// <param name="hasRanges">Whether the spec estimates parameters, whose ranges stand in for priors.</param>
    public static PosteriorOptions? Read(TomlSection? section, SettingReader settings, bool hasRanges)
    {
        if (section is null)
        {
            return null;
        }

        var keys = section.Allow("priors", "samples", "chains", "burn_in", "thin", "level", "seed");
        var priors = keys.Section("priors") is { } listed ? settings.Entries(listed) : [];
        if (priors.Count == 0 && !hasRanges)
        {
            throw keys.Error("[posterior] has no priors. Add [posterior.priors], with a line such as r0 = { from = 1, to = 5 }.");
        }

        var defaults = new PosteriorOptions { Priors = [.. priors.Select(Prior)] };
        return defaults with
        {
            Samples = keys.Find("samples")?.AsInteger(1, Limits.Samples) ?? defaults.Samples,
            Chains = keys.Find("chains")?.AsInteger(1, Limits.Chains) ?? defaults.Chains,
            BurnIn = keys.Find("burn_in")?.AsInteger(0) ?? defaults.BurnIn,
            Thin = keys.Find("thin")?.AsInteger(1) ?? defaults.Thin,
            Level = FitSections.Level(keys) ?? defaults.Level,
            Seed = keys.Find("seed")?.AsLong() ?? defaults.Seed,
        };
    }

    /// <summary>The search runs before the chains do, so it needs values for the parameters that have only a prior.</summary>
    public static IReadOnlyList<Setting> CoarseAxes(IReadOnlyList<Prior> priors)
    {
        var count = (int)Math.Clamp(Math.Pow(CoarsePoints, 1.0 / priors.Count), 2, 100);
        return
        [
            .. priors.Select(prior => new Setting(prior.Parameter, NumberRange.Midpoints(prior.From, prior.To, count, prior.LogScale))),
        ];
    }

    private static Prior Prior(TomlValue entry)
    {
        var keys = entry.Kind == TomlKind.Section
            ? entry.AsSection().Allow("from", "to", "density", "log")
            : throw entry.Expected("a table such as { from = 1, to = 5, density = \"1\" }");
        var from = keys.Require("from").AsNumber();
        var to = keys.Require("to").AsNumber();
        return from < to
            ? new(entry.Key, from, to, keys.Find("density")?.AsFormula() ?? "1", SettingReader.IsLog(keys, from))
            : throw entry.Error($"The prior of '{entry.Key}' needs 'from' below 'to'. To fix a parameter, set it in [grid].");
    }
}
