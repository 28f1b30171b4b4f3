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
            var sampled = posterior.Marginals.Select(marginal => new AxisValue(marginal.Prior.Parameter, marginal.Median));
            List<AxisValue> medians = [.. sampled, .. posterior.DerivedMedians];
            yield return new("posterior", "Posterior", job.Posterior!.Level, intervals, medians)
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
    }

    public IEnumerable<JsonField> Fields(Job job, RegionResult region) => region.Posterior is { } posterior
        ? [JsonField.Object("posterior", json => Write(json, posterior, job.Posterior!))]
        : [];

    public IEnumerable<Figure> Figures(Report report, RegionResult region) =>
        region.Posterior is { } posterior ? Samples.Of(new PosteriorFigures(report.Job, region, posterior).All()) : [];

    public Markup Section(Report report, RegionResult region, FigureSet figures)
    {
        if (region.Posterior is not { } posterior)
        {
            return Markup.Empty;
        }

        var table = Html.Table(
            "numbers",
            ["Parameter", "Mean", "Median", $"{Words.Percent(report.Job.Posterior!.Level)} interval", "R-hat", "Effective samples"],
            posterior.Marginals.Select(marginal => new[]
            {
                Markup.Code(marginal.Prior.Parameter),
                Markup.Text(Words.Number(marginal.Mean)),
                Markup.Text(Words.Number(marginal.Median)),
                Markup.Text(Words.Range(marginal.Interval)),
                Markup.Text(Words.Fixed(marginal.RHat, 3)),
                Markup.Text(Words.Fixed(marginal.EffectiveSamples, 0)),
            }));
        return Html.About(Samples, figures, Markup.Of(
            $"{table}<p class=\"note\">{Words.Counted(posterior.Losses.Count, "sample")} from {Words.Counted(posterior.Chains, "chain")}, "
            + $"which accepted {Words.Percent(posterior.Acceptance)} of their proposals. Split R-hat is near 1 when the chains agree; the "
            + $"effective sample size (ESS) is how many independent samples they are worth.</p>"));
    }

    public Markup Settings(Job job) => Html.Titled(
        "Priors",
        Html.Table("words", ["Parameter", "Limits", "Density, up to a factor"], (job.Posterior?.Priors ?? []).Select(prior => new[]
        {
            Markup.Code(prior.Parameter),
            Markup.Text($"{Words.Number(prior.From)} to {Words.Number(prior.To)}"),
            Markup.Code(prior.Density),
        })));

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        if (result.Job.Posterior is { } options)
        {
            yield return (
                $"Posterior, {Words.Percent(options.Level)}",
                $"Adaptive Metropolis-Hastings in {Words.Counted(options.Chains, "chain")}. Each discards "
                + $"{Words.Counted(options.BurnIn, "step")}, then keeps one in {Words.Number(options.Thin)}. {Words.Seed(options.Seed)}");
        }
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
            });
        }

        json.WriteEndObject();
        json.Ranges("derived", posterior.Derived);
    }
}
