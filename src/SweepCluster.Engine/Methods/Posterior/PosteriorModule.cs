using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

internal sealed class PosteriorModule : IModule
{
    private static readonly int[] Fields =
        [ChainsMessage.ChainsFieldNumber, NutsMessage.ModesFieldNumber, NutsMessage.RoundFieldNumber, NutsMessage.ChainsFieldNumber];

    /// <summary>The random walk starts at the estimate, which the profiles of the intervals may have improved.</summary>
    public IEnumerable<PhaseKind> PhaseKinds =>
    [
        new("posterior", Fields, (job, blank) => blank with { Posterior = job.Posterior! with { Level = 0 } })
        {
            Follows = "intervals",
        },
    ];

    public bool IsAskedFor(Job job) => job.Posterior is not null || job.IsBayesian;

    public void Check(Job job, Model model)
    {
        static JobPlace At(string? key) => new(JobPart.Posterior, Key: key);

        var options = job.Posterior!;
        Require.That(job.Simulation is null, new(JobPart.Simulation), "A simulation has no data, so it cannot have a posterior.");
        Require.That(
            options.Priors.Count + job.Estimate.Count > 0 && options.Priors.Count <= Limits.FreeParameters,
            At(null),
            $"A posterior needs from 1 to {Limits.FreeParameters} priors.");
        Require.Between(options.Chains, 1, Limits.Chains, At("chains"));
        Require.Between(options.Samples, 4L * options.Chains, Limits.Samples / job.Regions.Count, At("samples"));
        Require.Between(options.BurnIn, 0, Limits.BurnIn, At("burn_in"));
        Require.Between(options.Thin, 1, Limits.Thin, At("thin"));
        Require.That(
            options.UntilMixed || job.IsBayesian,
            At("until_mixed"),
            "until_mixed is for named priors and shared parameters. The random walk always takes the steps that are set.");
        Require.Level(options.Level, At("level"));
        Require.Distinct(options.Priors.Select(prior => prior.Parameter), (_, name) => new(JobPart.Prior, name), "prior for");
        foreach (var prior in options.Priors)
        {
            var place = new JobPlace(JobPart.Prior, prior.Parameter);
            model.RequireParameter(prior.Parameter, place);
            Require.That(
                prior.From < prior.To && double.IsFinite(prior.To - prior.From),
                place,
                "A prior needs two finite limits, the lower first.");
            Require.That(!prior.LogScale || prior.From > 0, place with { Key = "from" }, "A prior on a log scale must start above 0.");
            ParameterSpace.DensityOf(prior, model);
        }
    }

    public IMethod Open(Plan plan)
    {
        var options = plan.Job.Posterior!;
        if (plan.Job.IsBayesian)
        {
            return new NutsMethod(plan, options);
        }

        foreach (var region in plan.Regions)
        {
            var withoutPrior = region.Grid.Axes.Select(axis => axis.Parameter).Except(options.Priors.Select(prior => prior.Parameter));
            if (withoutPrior.FirstOrDefault() is { } axis)
            {
                throw new JobException(
                    new(JobPart.Setting, axis) { Index = region.Index }, $"{axis} is swept, so the posterior needs a prior for it.");
            }
        }

        return new RandomWalkMethod(plan, options);
    }

    public Job WithoutSettings(Job job) => job with { Posterior = null };

    public void Write(Job job, JobMessage message) => message.Posterior = job.Posterior is { } options ? Write(options) : null;

    public Job Read(JobMessage message, Job job) => message.Posterior is { } stored ? job with { Posterior = Read(stored) } : job;

    private static PosteriorMessage Write(PosteriorOptions options) => new()
    {
        Priors = { options.Priors.Select(Write) },
        Samples = options.Samples,
        Chains = options.Chains,
        BurnIn = options.BurnIn,
        Thin = options.Thin,
        Level = options.Level,
        Seed = options.Seed,
        StopsUnmixed = !options.UntilMixed,
    };

    private static PosteriorOptions Read(PosteriorMessage m) => new()
    {
        Priors = [.. m.Priors.Select(p => new Prior(p.Parameter, p.From, p.To, p.Density, p.LogScale))],
        Samples = m.Samples,
        Chains = m.Chains,
        BurnIn = m.BurnIn,
        Thin = m.Thin,
        Level = m.Level,
        Seed = m.Seed,
        UntilMixed = !m.StopsUnmixed,
    };

    private static PriorMessage Write(Prior p) =>
        new() { Parameter = p.Parameter, From = p.From, To = p.To, Density = p.Density, LogScale = p.LogScale };
}
