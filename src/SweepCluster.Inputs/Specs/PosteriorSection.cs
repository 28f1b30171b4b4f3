using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[posterior]</c> and its priors.</summary>
internal sealed class PosteriorSection : MethodSection
{
    /// <summary>About how many points the axes that stand in for priors make together.</summary>
    private const int CoarsePoints = 100_000;

    public override IReadOnlyList<string> Keys => ["posterior"];

    public override string[] ParameterPath => ["posterior", "priors"];

    public override Job Read(TomlSection root, SettingReader settings, Job job)
    {
        // A prior turns the posterior on.
        var hasPrior = settings.Entries(root.Section("estimate")).Any(entry => entry.AsSection().Find("prior") is not null);
        if ((root.Section("posterior") ?? (hasPrior ? root.With([]) : null)) is not { } keys)
        {
            return job;
        }

        keys.Allow("priors", "samples", "chains", "burn_in", "thin", "until_mixed", "level", "seed");
        var priors = settings.Entries(keys.Section("priors"));

        // An estimated parameter's range stands in for a prior.
        if (priors.Count == 0 && root.Section("estimate") is null or { Entries.Count: 0 })
        {
            throw keys.Error("[posterior] has no priors. Add [posterior.priors], with a line such as r0 = { from = 1, to = 5 }.");
        }

        var walk = new PosteriorOptions { Priors = [.. priors.Select(Prior)] };
        var defaults = (job with { Posterior = walk }).IsBayesian ? PosteriorOptions.ForNuts with { Priors = walk.Priors } : walk;
        var options = defaults with
        {
            UntilMixed = keys.Find("until_mixed")?.AsBoolean() ?? defaults.UntilMixed,
            Samples = keys.Find("samples")?.AsInteger(1, Limits.Samples) ?? defaults.Samples,
            Chains = keys.Find("chains")?.AsInteger(1, Limits.Chains) ?? defaults.Chains,
            BurnIn = keys.Find("burn_in")?.AsInteger(0) ?? defaults.BurnIn,
            Thin = keys.Find("thin")?.AsInteger(1) ?? defaults.Thin,
            Level = FitSections.Level(keys) ?? defaults.Level,
            Seed = keys.Find("seed")?.AsLong() ?? defaults.Seed,
        };
        job = job with { Posterior = options };
        return job.IsBayesian ? WithOneLevel(job, root.Section("fit"), keys) : job;
    }

    /// <summary>A parameter that has only a density is estimated, or gets a coarse axis where a search runs before the chains do.</summary>
    public override Job Complete(TomlSection root, SettingReader settings, Job job)
    {
        var priors = job.Priors.Where(prior => !HasValues(prior.Parameter, job)).ToList();
        if (job.IsBayesian)
        {
            return job with { Estimate = [.. job.Estimate, .. priors.Select(prior => prior.Range)] };
        }

        var count = (int)Math.Clamp(Math.Pow(CoarsePoints, 1.0 / priors.Count), 2, 100);
        var axes = priors.Select(prior => new Setting(prior.Parameter, NumberRange.Midpoints(prior.From, prior.To, count, prior.LogScale)));
        return job with { Grid = [.. job.Grid, .. axes] };
    }

    public override IEnumerable<string> Describe(Job job) => job.Posterior is { } options
        ? [$"Posterior: {Plural(options.Samples, "sample")} from {Plural(options.Chains, "chain")}", .. options.Priors.Select(Describe)]
        : [];

    public override string?[]? PathTo(JobPlace place) => place.Part switch
    {
        JobPart.Posterior => ["posterior", place.Key],
        JobPart.Prior => ["posterior", "priors", place.Name, place.Key],
        _ => null,
    };

    /// <summary>Where the posterior is the whole fit, it has the only intervals, so either table may give their level.</summary>
    private static Job WithOneLevel(Job job, TomlSection? fit, TomlSection posterior)
    {
        var ofFit = FitSections.Level(fit);
        var level = FitSections.Level(posterior) ?? ofFit ?? job.Posterior!.Level;
        if (ofFit is not null && ofFit != level)
        {
            throw posterior.Require("level").Error($"[fit] has level = {ofFit}, and a fit with priors has only one level. Keep one.");
        }

        return job with { Fit = job.Fit with { Level = level }, Posterior = job.Posterior! with { Level = level } };
    }

    private static string Describe(Prior prior) =>
        $"Prior of {prior.Parameter}: {(prior.Density == "1" ? "flat" : $"proportional to {prior.Density}")}, "
        + $"from {prior.From:g} to {prior.To:g}";

    private static bool HasValues(string parameter, Job job) =>
        job.Grid.Any(setting => setting.Parameter == parameter)
        || job.Estimate.Any(estimated => estimated.Parameter == parameter)
        || IsSetByEveryRegion(job, parameter);

    private static Prior Prior(TomlValue entry)
    {
        SettingReader.RefusePrior(entry);
        var keys = entry.AsSection("{ from = 1, to = 5, density = \"1\" }").Allow("from", "to", "density", "log");
        var from = keys.Require("from").AsNumber();
        var to = keys.Require("to").AsNumber();
        return from < to
            ? new(entry.Key, from, to, keys.Find("density")?.AsFormula() ?? "1", SettingReader.IsLog(keys, from))
            : throw entry.Error($"The prior of '{entry.Key}' needs 'from' below 'to'. To fix a parameter, set it in [grid].");
    }
}
