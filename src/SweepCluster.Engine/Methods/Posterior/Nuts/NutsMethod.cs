using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Samples each group of regions with the No-U-Turn sampler. It looks for the modes, and then takes the chains through rounds, each of
/// which is planned from the one before. Once the chains have mixed, the other rounds are empty.
/// </summary>
internal sealed class NutsMethod(Plan plan, PosteriorOptions options) : IFitter, IForecaster
{
    public const string PhaseName = "posterior";

    public IEnumerable<IPhase> Phases =>
    [
        new ModePhase(plan, options.Seed),
        new AdaptationPhase(plan, options),
        .. Enumerable.Range(0, RoundPlanner.MostRounds(options))
            .SelectMany(round => (IPhase[])[new ChainsPhase(plan, options, round), new AdaptationPhase(plan, options)]),
    ];

    /// <summary>A rough guess, for one lane.</summary>
    public static double GradientCycles(RegionPlan region) => 500 + region.Steps * (region.Kernels.Timeline.IsAdaptive ? 1000.0 : 200);

    public IMethodTally Begin(RegionPlan region) => new NutsTally(region, plan.Groups[region.Index], options);

    /// <summary>Its share of the draws and of the metric, and its modes.</summary>
    public long MostSavedBytes(RegionPlan region)
    {
        var numbers = region.Free.Parameters.Count + 2L;
        var vectors = RoundPlanner.MostDraws(options, (int)numbers) + 3L * options.Chains + numbers + 2 * ModePhase.MostModes;
        return sizeof(double) * numbers * vectors;
    }

    public string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies)
    {
        if (TallyOfGroup(region, tallies).Round?.Kind != RoundKind.Impossible)
        {
            return null;
        }

        if (tallies[region.Index].Part<NutsTally>().Modes.Count > 0)
        {
            return NoFit.WithOthers;
        }

        var alone = new JointPrior(plan, new([region]));
        return NoFit.At(plan, region, Vectors.Pick(alone.Start(), alone.PlacesOf(0)), "No draw from the priors has a finite loss.");
    }

    public void Conclude(RegionDraft draft)
    {
        var tally = TallyOfGroup(draft.Region, draft.Tallies);
        var samples = SamplesOf(draft.Region, tally);
        PosteriorSummary.Conclude(draft, samples with { Sampler = Summarise(tally.Round!, draft.Region.Free) });
        draft.Warnings.AddRange(NutsWarnings.Of(tally.Round!));
    }

    public IMessage? BriefOfForecast(RegionPlan region, IReadOnlyList<RegionTally> tallies)
    {
        var tally = TallyOfGroup(region, tallies);
        return tally.Round?.Kind == RoundKind.Impossible
            ? null
            : PosteriorForecast.Brief(SamplesOf(region, tally), hasMixed: !NutsWarnings.Of(tally.Round!).Any());
    }

    public void AddTo(ForecastDraft draft, ByteString brief) => PosteriorForecast.AddTo(draft, brief);

    public void Preview(RegionDraft draft)
    {
        if (TallyOfGroup(draft.Region, draft.Tallies).LeaderOf(draft.Region) is { } leader)
        {
            draft.Point = [.. leader.Parameters.Select(parameter => parameter.Value)];
            PosteriorSummary.Preview(draft);
        }
    }

    private static SamplerSummary Summarise(RoundMessage last, ParameterSpace space)
    {
        var sampling = last.Statistics;
        return new((int)sampling.Divergences, (int)sampling.DeepestTrees, (int)last.WarmUp, last.WarmUpGradients + sampling.Gradients)
        {
            Thin = last.Thin,
            StepSize = last.StepSize,
            Stepped = [.. space.Kernels.Get<GradientModel>().Stepped.Order().Select(axis => space.Parameters[axis].Name)],
        };
    }

    private RegionSamples SamplesOf(RegionPlan region, NutsTally tally)
    {
        var each = Chain.SamplesEach(options);
        Messages.Expect(
            tally.Round?.Kind == RoundKind.Done
            && tally.Chains.Count == options.Chains
            && tally.Chains.Values.All(chain => chain.Draws.Count == each * tally.DrawLength),
            $"The samples of {region.Name} are incomplete.");

        var statistics = tally.Round!.Statistics;
        var draws = tally.Chains.Values.SelectMany(chain => tally.PartOf(region, chain.Draws)).ToList();
        double[][] points = [.. draws.Select(one => one.Values)];
        return new(options.Chains, points, [.. draws.Select(one => one.Loss)], statistics.Acceptance / statistics.Iterations);
    }

    private NutsTally TallyOfGroup(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        tallies[plan.Groups[region.Index].First.Index].Part<NutsTally>();
}
