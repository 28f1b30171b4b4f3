using System.Text.Json;
using SweepCluster.Reports.Page;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports.Methods.Posterior;

/// <summary>The samples, their marginals, and the priors that they were drawn under.</summary>
internal sealed class PosteriorReport : IMethodReport
{
    private static readonly Topic Samples = new("Posterior");

    public Doubt Doubt { get; } = new(WarningKind.Mixing, "The chains have not mixed", ", so the posterior cannot be trusted yet");

    public IEnumerable<IntervalSet> Intervals(Job job, RegionResult region)
    {
        if (region.Posterior is { } posterior)
        {
            List<Interval> intervals = [.. posterior.Marginals.Select(marginal => marginal.Interval), .. posterior.Derived];
            yield return new("posterior", "Posterior", job.Posterior!.Level, intervals, [.. posterior.Medians])
            {
                Lead = new("posterior median", "credible", AllowsForResiduals: false),
            };
        }
    }

    public IEnumerable<OutputFile> Tables(SweepResult result)
    {
        if (result.Regions.Any(region => region.Posterior is not null))
        {
            yield return CsvWriter.File("samples.csv", csv => ParameterTables.Draws(csv, result, ["chain", "sample"], region =>
                region.Posterior is { SamplesPerChain: var length } posterior
                    ? new(posterior.Samples, posterior.Losses, row => csv.Count((row / length) + 1).Count((row % length) + 1))
                    : null));
        }

        if (result.Job.IsBayesian && result.Regions.Count > 0)
        {
            yield return CsvWriter.File("estimates.csv", csv => ParameterTables.Points(csv, result, region => region.Best));
        }
    }

    public IEnumerable<JsonField> Fields(Job job, RegionResult region) => region.Posterior is { } posterior
        ? [JsonField.Object("posterior", json => Write(json, posterior, job.Posterior!))]
        : [];

    /// <summary>A shared parameter has the same samples in every region, so it is drawn once.</summary>
    public IEnumerable<FigurePlan> Figures(Report report) => report.Job.IsBayesian && report.Result.SharedNames() is [_, ..] shared
        ? [new(null, () => new PosteriorFigures(report.Job, report.Regions[0], "All regions")
            .Of(name => shared.Contains(name) && !report.Knots.Has(name)))]
        : [];

    public IEnumerable<Figure> Figures(Report report, RegionResult region) => region.Posterior is null
        ? []
        : Samples.Of(new PosteriorFigures(report.Job, region, region.Region.Name)
            .Of(name => !report.Result.SharedNames().Contains(name) && !report.Knots.Has(name)));

    public Markup Section(Report report, RegionResult region, FigureSet figures) => region.Posterior is { } posterior
        ? Html.About(Samples, figures, Markup.Join([Marginals(report, posterior), Html.Note(Markup.Text(Note(posterior)))]))
        : Markup.Empty;

    public Markup Settings(Job job) => Html.Titled("Priors", PosteriorTables.Priors(job));

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        if (result.Job.Posterior is not { } options)
        {
            yield break;
        }

        var how = result.Job.IsBayesian
            ? "The No-U-Turn sampler, a kind of Hamiltonian Monte Carlo. A parameter whose prior names others is centred as far as the "
                + "warm-up shows that the data determine it. Limits cut a prior off, and it is not scaled up again. No optimum is sought."
            : $"Adaptive Metropolis-Hastings in {Words.Counted(options.Chains, "chain")}. Each discards "
                + $"{Words.Counted(options.BurnIn, "step")}, then keeps one in {Words.Number(options.Thin)}.";
        yield return ($"Posterior, {Words.Percent(options.Level)}", $"{how} {Words.Seed(options.Seed)}");
    }

    private static Markup Marginals(Report report, PosteriorResult posterior) => Html.WithKnotsFolded(
        report.Knots, posterior.Marginals, marginal => marginal.Prior.Parameter, some => PosteriorTables.Marginals(report.Job, some));

    private static string Note(PosteriorResult posterior)
    {
        const string Meaning =
            "Split R-hat is near 1 when the chains agree; the effective sample size (ESS) is how many independent samples they are worth.";
        var samples = $"{Words.Counted(posterior.Losses.Count, "sample")} from {Words.Counted(posterior.Chains, "chain")}";
        if (posterior.Sampler is not { } sampler)
        {
            return $"{samples}, which accepted {Words.Percent(posterior.Acceptance)} of their proposals. {Meaning}";
        }

        string?[] sentences =
        [
            $"{samples}, each after a warm-up of {Words.Counted(sampler.WarmUp, "iteration")}.",
            sampler.Divergences == 0 ? "No iteration diverged." : $"{Words.Counted(sampler.Divergences, "iteration")} diverged.",
            sampler.DeepestTrees == 0 ? null : $"The longest path allowed cut {Words.Counted(sampler.DeepestTrees, "iteration")} short.",
            sampler.Stepped.Count == 0 ? null : $"With no gradient, {Words.List(sampler.Stepped)} moved by Metropolis steps.",
            Meaning,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static void Write(Utf8JsonWriter json, PosteriorResult posterior, PosteriorOptions options)
    {
        json.WriteNumber("chains", posterior.Chains);
        json.WriteNumber("samples", posterior.Losses.Count);
        json.Number("level", options.Level);
        json.WriteNumber("seed", options.Seed);
        json.Number("acceptance", posterior.Acceptance);
        json.WriteStartObject("parameters");
        foreach (var marginal in posterior.Marginals)
        {
            json.Object(marginal.Prior.Parameter, () =>
            {
                json.Number("mean", marginal.Mean);
                json.Number("median", marginal.Median);
                json.Range("interval", marginal.Interval.Low, marginal.Interval.High);
                json.Number("r_hat", marginal.RHat);
                json.Number("effective_samples", marginal.EffectiveSamples);
                json.OptionalNumber("tail_effective_samples", marginal.TailEffectiveSamples);
                json.Number("sd", marginal.StandardDeviation);
                if (marginal.Distribution is { } prior)
                {
                    json.WriteString("prior", prior);
                }
            });
        }

        json.WriteEndObject();
        json.Ranges("derived", posterior.Derived);
        if (posterior.Sampler is { } sampler)
        {
            json.Strings("shared", posterior.Shared);
            json.WriteNumber("divergences", sampler.Divergences);
            json.WriteNumber("deepest_trees", sampler.DeepestTrees);
            json.WriteNumber("warm_up", sampler.WarmUp);
            json.WriteNumber("thin", sampler.Thin);
            json.WriteNumber("gradients", sampler.Gradients);
            json.Number("step_size", sampler.StepSize);
            json.Strings("without_gradient", sampler.Stepped);
        }
    }
}
