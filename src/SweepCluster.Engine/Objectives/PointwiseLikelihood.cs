using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Objectives;

/// <summary>Gives each observation's own log likelihood.</summary>
internal static class PointwiseLikelihood
{
    /// <summary>For the observations of all channels, laid end to end.</summary>
    public static Observation[] Of(KernelCache kernels, RegionInputs inputs, IReadOnlyList<double[]> points, SimulatorPool pool)
    {
        ExpectedCount[] counts =
            [.. inputs.Channels.SelectMany((channel, i) => channel.Values.Select(value => new ExpectedCount(i, value, points.Count)))];
        kernels.Get<MeanModel>().Predict(counts, inputs, points, pool);
        LossTerm[] terms = [.. kernels.Comparisons.Select(comparison => new LossTerm(comparison.Series.Loss))];
        return [.. counts.Select(one => new Observation(one.Observed, LogLikelihoods(one, terms[one.Channel]), one.Means, one.Noises))];
    }

    private static double[] LogLikelihoods(ExpectedCount count, LossTerm term)
    {
        var constant = term.Loss.Constant(count.Observed);
        var logLikelihoods = new double[count.Means.Length];
        for (var point = 0; point < logLikelihoods.Length; point++)
        {
            var mean = count.Means[point];
            logLikelihoods[point] = double.IsNaN(mean) ? mean : -(term.At(count.Observed, mean, count.Noises[point]).Value + constant);
        }

        return logLikelihoods;
    }

    /// <summary>Each list is by point, and has NaN where a point has no run.</summary>
    public sealed record Observation(ObservedValue Observed, double[] LogLikelihoods, double[] Means, double[] Noises);
}
