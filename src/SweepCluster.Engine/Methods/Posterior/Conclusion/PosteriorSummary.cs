using MathNet.Numerics.Statistics;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Turns a region's samples, from either sampler, into its marginals, its findings and the draws behind its curves.</summary>
internal static class PosteriorSummary
{
    /// <summary>Samples whose curves make the lines and bands.</summary>
    private const int MostCurves = 1000;

    public static void Conclude(RegionDraft draft, RegionSamples samples)
    {
        var region = draft.Region;
        var level = draft.Job.Posterior!.Level;
        var space = region.Free.Under(draft.Job.Priors);
        var posterior = WithDerived(Summarise(draft, space, samples), draft, space.Kernels, samples.Points);
        draft.Result = draft.Result with { Posterior = posterior };
        draft.Draws = new(space.Kernels, Draws.Thin(samples.Points, MostCurves), level);
        LeaveOneOut.Score(draft, space.Kernels, samples.Points);
        if (draft.Result.Estimate is null)
        {
            var best = space.Kernels.ParametersAt(region.Inputs, samples.Points[Array.IndexOf(samples.RawLosses, samples.RawLosses.Min())]);
            draft.Point = [.. region.Free.Parameters.Select(free => best[free.Index])];
        }

        if (draft.Job.IsBayesian)
        {
            StandInForEstimate(draft, posterior);
            PriorFindings.AddTo(draft, posterior);
            PosteriorErrors.AddTo(draft, samples.RawLosses.Median());
            return;
        }

        var logLikelihoods = Array.ConvertAll(samples.RawLosses, region.Scale.LogLikelihood);
        var findings = new PosteriorFindings(draft, space, samples.Points, logLikelihoods, level);
        draft.Result = draft.Result with { Findings = findings.Of(posterior.Marginals) };
    }

    /// <summary>Shows <see cref="RegionDraft.Point"/>, at which a chain stands.</summary>
    public static void Preview(RegionDraft draft)
    {
        var region = draft.Region;
        draft.GridPoint = draft.Point;
        draft.Result = draft.Result with
        {
            Best = new(double.NaN, region.Describe(region.ParametersAtFreePoint(draft.Point))),
        };
    }

    private static PosteriorResult Summarise(RegionDraft draft, ParameterSpace space, RegionSamples samples)
    {
        var regions = draft.Plan.Groups[draft.Region.Index].Regions.Count;
        var priors = new PriorMarginals(draft.Region, space, draft.Job.Posterior!.Seed, regions);
        PriorFindings.WarnOfCuts(draft, priors.UnevenlyCut());
        Marginal MarginalOf(double[] values, int axis)
        {
            var (rHat, effective) = Diagnostics.Of(values, samples.Chains);
            var (low, high) = Quantiles.Central(values, draft.Job.Posterior.Level);
            var prior = space.Priors[axis];
            return new(prior, ArrayStatistics.Mean(values), values.Median(), new(prior.Parameter, low, high), rHat, effective)
            {
                StandardDeviation = ArrayStatistics.StandardDeviation(values),
                TailEffectiveSamples = samples.Sampler is null ? null : Diagnostics.TailEffectiveSamples(values, samples.Chains),
                Distribution = space.Parameters[axis].Prior?.Text,
                UnderPrior = priors.Of(axis),
            };
        }

        double[][] columns = [.. space.Priors.Select((_, axis) => Array.ConvertAll(samples.Points, point => point[axis]))];
        return new(
            samples.Chains,
            samples.Points.Length / samples.Chains,
            [.. space.Priors.Zip(columns, (prior, values) => new Column(prior.Parameter, values))],
            Array.ConvertAll(samples.RawLosses, draft.Region.Scale.Report),
            [.. columns.Select(MarginalOf)],
            samples.Acceptance)
        {
            Shared = space.SharedNames,
            Sampler = samples.Sampler,
        };
    }

    private static PosteriorResult WithDerived(PosteriorResult posterior, RegionDraft draft, KernelCache kernels, double[][] points)
    {
        var region = draft.Region;
        var derived = Array.FindAll(kernels.Varying, parameter => kernels.Bound.Bindings[parameter] is not Binding.Axis);
        var program = new PointProgram(Array.ConvertAll(derived, parameter => kernels.Source.Values[parameter]));
        var values = Array.ConvertAll(points, point => program.Run(region.Inputs, point));
        Interval IntervalOf(int parameter, int column)
        {
            var (low, high) = Quantiles.Central(values.Select(row => row[column]), draft.Job.Posterior!.Level);
            return new(region.NameOf(parameter), low, high);
        }

        AxisValue MedianOf(int parameter, int column) => new(region.NameOf(parameter), values.Select(row => row[column]).Median());
        return posterior with { Derived = [.. derived.Select(IntervalOf)], DerivedMedians = [.. derived.Select(MedianOf)] };
    }

    /// <summary>With no optimum, each parameter and the loss are given by their medians.</summary>
    private static void StandInForEstimate(RegionDraft draft, PosteriorResult posterior)
    {
        var region = draft.Region;
        var medians = posterior.Medians.ToDictionary(median => median.Parameter);
        var parameters = region.Describe(region.ParametersAtFreePoint(draft.Point));
        var loss = posterior.Losses.Median();
        draft.GridPoint = draft.Point;
        draft.Result = draft.Result with
        {
            Best = new(loss, Array.ConvertAll(parameters, one => medians.GetValueOrDefault(one.Parameter, one))),
            NearBest = new(loss, 0, []),
        };
    }
}
