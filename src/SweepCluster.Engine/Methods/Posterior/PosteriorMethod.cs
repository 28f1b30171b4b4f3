using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Samples each region's posterior with Markov chains, in rounds so that progress shows.</summary>
internal sealed class PosteriorMethod(Plan plan, PosteriorOptions options) : IMethod
{
    private const int MostRounds = 200;

    /// <summary>Integration steps that a chain takes in one round, which is some tens of milliseconds.</summary>
    private const double StepsPerRound = 2e6;

    /// <summary>Samples whose curves make the lines and bands.</summary>
    private const int MostCurves = 1000;

    // The limits that Vehtari and others (2021) advise.
    private const double MostRHat = 1.01;
    private const double LeastEffectiveSamples = 400;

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

    public IMethodTally Begin(RegionPlan region) => new PosteriorTally(region, options);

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
        var region = draft.Region;
        var space = region.Free.Under(options.Priors);
        var priors = space.Priors;
        var chains = draft.Tally.Part<PosteriorTally>().Chains.Values;
        var each = Chain.SamplesEach(options);
        var stride = priors.Count + 1;
        Messages.Expect(
            chains.Count == options.Chains && chains.All(chain => chain.Samples.Count == each * stride),
            $"The samples of {region.Name} are incomplete.");

        double[][] samples = [.. chains.SelectMany(chain => chain.Samples.Chunk(stride))];
        double[][] columns = [.. Enumerable.Range(0, stride).Select(column => Array.ConvertAll(samples, sample => sample[column]))];
        var posterior = new PosteriorResult(
            options.Chains,
            each,
            [.. priors.Select((prior, column) => new Column(prior.Parameter, columns[column]))],
            Array.ConvertAll(columns[^1], region.Scale.Report),
            [.. priors.Select((prior, column) => Summarise(prior, columns[column]))],
            chains.Sum(chain => chain.Accepted) / ((double)options.Chains * each * options.Thin));
        var points = Array.ConvertAll(samples, sample => sample[..^1]);
        var findings = new PosteriorFindings(draft, space, points, Array.ConvertAll(columns[^1], region.Scale.LogLikelihood), options.Level);
        draft.Result = draft.Result with
        {
            Posterior = WithDerived(posterior, region, space.Kernels, points),
            Findings = findings.Of(posterior.Marginals),
        };
        LeaveOneOut.Score(draft, space.Kernels, points);
        draft.Draws = new(space.Kernels, Draws.Thin(points, MostCurves), options.Level);
        if (draft.Result.Estimate is null)
        {
            var best = space.Kernels.ParametersAt(region.Inputs, samples.MinBy(sample => sample[^1]).AsSpan(..^1));
            draft.Point = [.. region.Free.Parameters.Select(free => best[free.Index])];
        }

        draft.Warnings.AddRange(MixingWarnings(posterior));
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
        var failures = new List<string>();
        if (!(marginal.RHat <= MostRHat))
        {
            // Rounded away from the limit, so that the figure never seems to pass.
            failures.Add($"R-hat is {Math.Ceiling(marginal.RHat * 1000) / 1000:F3} and should be {MostRHat} at most");
        }

        if (!(marginal.EffectiveSamples >= LeastEffectiveSamples))
        {
            failures.Add($"there are {Math.Floor(marginal.EffectiveSamples)} effective samples and should be {LeastEffectiveSamples}");
        }

        var name = marginal.Prior.Parameter;
        var message = $"The chains have not mixed in {name}: {string.Join(", and ", failures)}. Raise burn_in and thin.";
        return failures.Count == 0 ? null : new(WarningKind.Mixing, name, message);
    }

    private PosteriorResult WithDerived(PosteriorResult posterior, RegionPlan region, KernelCache kernels, double[][] points)
    {
        var derived = Array.FindAll(kernels.Varying, parameter => kernels.Bound.Bindings[parameter] is not Binding.Axis);
        var program = new PointProgram(Array.ConvertAll(derived, parameter => kernels.Source.Values[parameter]));
        var values = Array.ConvertAll(points, point => program.Run(region.Inputs, point));
        Interval IntervalOf(int parameter, int column)
        {
            var (low, high) = Quantiles.Central(values.Select(row => row[column]), options.Level);
            return new(region.NameOf(parameter), low, high);
        }

        AxisValue MedianOf(int parameter, int column) => new(region.NameOf(parameter), values.Select(row => row[column]).Median());
        return posterior with { Derived = [.. derived.Select(IntervalOf)], DerivedMedians = [.. derived.Select(MedianOf)] };
    }

    private Marginal Summarise(Prior prior, double[] samples)
    {
        var (rHat, effective) = Diagnostics.Of(samples, options.Chains);
        var (low, high) = Quantiles.Central(samples, options.Level);
        return new(prior, ArrayStatistics.Mean(samples), samples.Median(), new(prior.Parameter, low, high), rHat, effective);
    }
}
