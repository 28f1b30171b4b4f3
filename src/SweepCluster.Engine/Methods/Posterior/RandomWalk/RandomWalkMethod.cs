using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Samples each region's posterior with Markov chains, in rounds so that progress shows.</summary>
internal sealed class RandomWalkMethod(Plan plan, PosteriorOptions options) : IForecaster
{
    private const int MostRounds = 200;

    /// <summary>Integration steps that a chain takes in one round, which is some tens of milliseconds.</summary>
    private const double StepsPerRound = 2e6;

    public IEnumerable<IPhase> Phases
    {
        get
        {
            var iterations = Chain.Iterations(options);
            var steps = plan.Regions.Max(region => region.Steps) + 200;
            var rounds = (int)Math.Clamp(Math.Ceiling(iterations / StepsPerRound * steps), 1, Math.Min(iterations, MostRounds));
            return Enumerable.Range(0, rounds)
                .Select(i => new SamplingPhase(plan, options, iterations * i / rounds, iterations * (i + 1) / rounds));
        }
    }

    public IMethodTally Begin(RegionPlan region) => new RandomWalkTally(region, options);

    /// <summary>
    /// Each sample has the parameters and a loss. Each chain has their covariance, and its share of samples is rounded up.
    /// </summary>
    public long MostSavedBytes(RegionPlan region)
    {
        var numbers = region.Free.Under(options.Priors).Parameters.Count + 1L;
        return sizeof(double) * ((options.Samples * numbers) + (options.Chains * (8 + (numbers * (numbers + 1)))));
    }

    public void Conclude(RegionDraft draft)
    {
        PosteriorSummary.Conclude(draft, SamplesOf(draft.Region, draft.Tally));
        draft.Warnings.AddRange(MixingWarnings(draft.Result.Posterior!));
    }

    /// <summary>There are no samples without an estimate, and they mean nothing where a chain found no point that is allowed.</summary>
    public IMessage? BriefOfForecast(RegionPlan region, IReadOnlyList<RegionTally> tallies)
    {
        if (tallies[region.Index].Part<RandomWalkTally>().Chains.Count == 0)
        {
            return null;
        }

        var samples = SamplesOf(region, tallies[region.Index]);
        bool HasMixed(int axis)
        {
            var (rHat, effective) = Diagnostics.Of(Array.ConvertAll(samples.Points, point => point[axis]), samples.Chains);
            return !MixingLimits.Failures(rHat, effective).Any();
        }

        return samples.RawLosses.Any(double.IsInfinity)
            ? null
            : PosteriorForecast.Brief(samples, Enumerable.Range(0, samples.Points[0].Length).All(HasMixed));
    }

    public void AddTo(ForecastDraft draft, ByteString brief) => PosteriorForecast.AddTo(draft, brief);

    private RegionSamples SamplesOf(RegionPlan region, RegionTally tally)
    {
        var chains = tally.Part<RandomWalkTally>().Chains.Values;
        var each = Chain.SamplesEach(options);
        var stride = region.Free.Under(options.Priors).Priors.Count + 1;
        Messages.Expect(
            chains.Count == options.Chains && chains.All(chain => chain.Samples.Count == each * stride),
            $"The samples of {region.Name} are incomplete.");

        double[][] samples = [.. chains.SelectMany(chain => chain.Samples.Chunk(stride))];
        var acceptance = chains.Sum(chain => chain.Accepted) / ((double)options.Chains * each * options.Thin);
        var points = Array.ConvertAll(samples, sample => sample[..^1]);
        return new(options.Chains, points, Array.ConvertAll(samples, sample => sample[^1]), acceptance);
    }

    private static IEnumerable<Warning> MixingWarnings(PosteriorResult posterior)
    {
        if (posterior.Losses.Any(double.IsInfinity))
        {
            const string Lost = "Some chains found no point that the priors and the data allow, so the samples mean nothing.";
            return [new(WarningKind.Mixing, null, Lost)];
        }

        return posterior.Marginals.Select(MixingWarning).OfType<Warning>();
    }

    private static Warning? MixingWarning(Marginal marginal)
    {
        var failures = MixingLimits.Failures(marginal.RHat, marginal.EffectiveSamples).ToList();
        var name = marginal.Prior.Parameter;
        var message = $"The chains have not mixed in {name}: {string.Join(", and ", failures)}. Raise burn_in and thin.";
        return failures.Count == 0 ? null : new(WarningKind.Mixing, name, message);
    }
}
