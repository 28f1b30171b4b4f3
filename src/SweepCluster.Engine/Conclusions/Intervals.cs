using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sampling;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Conclusions;

/// <summary>Sums up the replicates of a bootstrap and the samples of a posterior.</summary>
internal static class Intervals
{
    /// <summary>
    /// What is left once the same number, a share of at most (1 - level) / 2, is cut from each end. Both ends are among the values.
    /// </summary>
    /// <param name="weights">How many times each value counts. By default, once.</param>
    public static (double Low, double High) Central(double[] values, int[]? weights, double level)
    {
        var (sorted, counts) = ((double[])[.. values], weights is null ? [.. Enumerable.Repeat(1, values.Length)] : (int[])[.. weights]);
        Array.Sort(sorted, counts);
        var cut = (int)(counts.Sum() * (1 - level) / 2 + 1e-9);
        double Past(int from, int step)
        {
            for (var passed = counts[from]; passed <= cut; passed += counts[from])
            {
                from += step;
            }

            return sorted[from];
        }

        return (Past(0, 1), Past(sorted.Length - 1, -1));
    }

    public static BootstrapResult FromReplicates(FittedRegion fit, BootstrapOptions options)
    {
        var (setup, least) = (fit.Setup, fit.Tally.Profiles.Losses[0]);
        var parameters = fit.Winners.Distinct().ToDictionary(point => point, setup.ParametersAt);
        double[] ValuesOf(int parameter) => Array.ConvertAll(fit.Winners, point => parameters[point][parameter]);

        return new(
            [.. setup.Family.Reported.Select(parameter => Of(setup.NameOf(parameter), ValuesOf(parameter), options.Level))],
            [.. fit.Tally.Replicates.Losses.Select(gain => fit.Scale.Report(Math.Max(0, least + Math.Min(gain, 0))))],
            [.. setup.Family.Varying.Select(parameter => new Column(setup.NameOf(parameter), ValuesOf(parameter)))]);
    }

    public static PosteriorResult FromChains(FittedRegion fit, PosteriorOptions options)
    {
        var (chains, each, stride) = (fit.Tally.Chains.Values, Chain.SamplesEach(options), options.Priors.Count + 1);
        Messages.Expect(
            chains.Count == options.Chains && chains.All(chain => chain.Samples.Count == each * stride),
            $"The samples of {fit.Setup.Name} are incomplete.");
        var columns = Enumerable.Range(0, stride)
            .Select(column =>
                chains.SelectMany(chain => Enumerable.Range(0, each).Select(i => chain.Samples[i * stride + column])).ToArray())
            .ToArray();

        Marginal Summarise(Prior prior, int column)
        {
            var samples = columns[column];
            var (rHat, effective) = Diagnostics.Of(samples, options.Chains);
            return new(
                prior, ArrayStatistics.Mean(samples), samples.Median(), Of(prior.Parameter, samples, options.Level), rHat, effective);
        }

        return new(
            options.Chains,
            each,
            [.. options.Priors.Select((prior, column) => new Column(prior.Parameter, columns[column]))],
            Array.ConvertAll(columns[^1], fit.Scale.Report),
            [.. options.Priors.AsParallel().AsOrdered().Select(Summarise)],
            chains.Sum(chain => chain.Accepted) / ((double)options.Chains * each * options.Thin));
    }

    private static Interval Of(string parameter, double[] values, double level)
    {
        var (low, high) = Central(values, null, level);
        return new(parameter, low, high);
    }
}
