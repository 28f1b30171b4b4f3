using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Samples each group of regions with the No-U-Turn sampler. It looks for the modes, and then takes the chains through rounds, with a
/// review before each. The rounds after the one that has made them mix are empty.
/// </summary>
internal sealed class NutsMethod(Plan plan, PosteriorOptions options) : IFitter
{
    public const string PhaseName = "posterior";

    public IEnumerable<IPhase> Phases =>
    [
        new ModePhase(plan, options.Seed),
        new ReviewPhase(plan, options),
        .. Enumerable.Range(0, Review.MostRounds(options))
            .SelectMany(round => (IPhase[])[new ChainsPhase(plan, options, round), new ReviewPhase(plan, options)]),
    ];

    /// <summary>A rough guess, for one lane.</summary>
    public static double GradientCycles(RegionPlan region) => 500 + region.Steps * (region.Kernels.Timeline.IsAdaptive ? 1000.0 : 200);

    public IMethodTally Begin(RegionPlan region) => new NutsTally(region, plan.Groups[region.Index], options);

    /// <summary>Its share of the draws and of the metric, and its modes.</summary>
    public long MostSavedBytes(RegionPlan region)
    {
        var numbers = region.Free.Parameters.Count + 2L;
        return sizeof(double) * numbers * (Review.MostDraws(options, (int)numbers) + 3L * options.Chains + numbers + 2 * ModePhase.Climbs);
    }

    public string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies)
    {
        if (TallyOfGroup(region, tallies).Round?.Kind != RoundKind.Impossible)
        {
            return null;
        }

        var alone = new JointPrior(plan, new([region]));
        var start = alone.Start();
        return tallies[region.Index].Part<NutsTally>().Modes.Count > 0
            ? NoFit.WithOthers
            : NoFit.At(plan, region, [.. alone.PlacesOf(0).Select(place => start[place])], "No draw from the priors has a finite loss.");
    }

    public void Conclude(RegionDraft draft)
    {
        var (region, tally) = (draft.Region, TallyOfGroup(draft.Region, draft.Tallies));
        var each = Chain.SamplesEach(options);
        Messages.Expect(
            tally.Round?.Kind == RoundKind.Done
            && tally.Chains.Count == options.Chains
            && tally.Chains.Values.All(chain => chain.Draws.Count == each * tally.DrawLength),
            $"The samples of {region.Name} are incomplete.");

        var (round, effort) = (tally.Round!, tally.Round!.Effort);
        var draws = tally.Chains.Values.SelectMany(chain => tally.PartOf(region, chain.Draws)).ToList();
        double[][] points = [.. draws.Select(draw => draw.Values)];
        var sampler = new SamplerSummary((int)effort.Divergences, (int)effort.DeepestTrees, (int)round.WarmUp, round.WarmUpGradients + effort.Gradients)
        {
            Thin = round.Thin,
            StepSize = round.StepSize,
            Stepped = [.. region.Free.Kernels.Get<GradientModel>().Stepped.Order().Select(axis => region.Free.Parameters[axis].Name)],
        };
        PosteriorSummary.Conclude(
            draft, new(options.Chains, points, [.. draws.Select(draw => draw.Loss)], effort.Acceptance / effort.Iterations) { Sampler = sampler });
        draft.Warnings.AddRange(NutsWarnings.Of(round));
    }

    public void Preview(RegionDraft draft)
    {
        if (TallyOfGroup(draft.Region, draft.Tallies).LeaderOf(draft.Region) is { } leader)
        {
            draft.Point = [.. leader.Parameters.Select(parameter => parameter.Value)];
            PosteriorSummary.Preview(draft);
        }
    }

    private NutsTally TallyOfGroup(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        tallies[plan.Groups[region.Index].First.Index].Part<NutsTally>();
}
