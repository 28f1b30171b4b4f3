using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Bootstrap;

/// <summary>The paper's refit bootstrap and permutation test, over the points of the grid.</summary>
internal sealed class BootstrapMethod(Plan plan, BootstrapOptions options) : IMethod
{
    public IEnumerable<IPhase> Phases => options.Permutations > 0
        ? [new RefitPhase(plan, options), new PermutationPhase(options)]
        : [new RefitPhase(plan, options)];

    public IEnumerable<IPhase> PhasesOfForecast => [];

    public IMethodTally Begin(RegionPlan region) => new BootstrapTally(region, options);

    public long MostSavedBytes(RegionPlan region) =>
        Minima.MostBytes(options.Replicates, region.Grid.Combinations) + (options.Permutations > 0 ? sizeof(int) * region.Grid.Entries : 0);

    public void Conclude(RegionDraft draft)
    {
        if (draft.Tally.Profiles is not { } profiles)
        {
            return;
        }

        var region = draft.Region;
        var tally = draft.Tally.Part<BootstrapTally>();
        var replicates = tally.Replicates;
        long[] winners =
        [
            .. Enumerable.Range(0, options.Replicates).Select(r => replicates.Has(r) ? replicates.PointOf(r) : profiles.PointOf(0)),
        ];
        draft.Result = draft.Result with { Bootstrap = Summarise(region, winners, replicates, profiles.Losses[0]) };
        if (options.Permutations == 0)
        {
            return;
        }

        double Percentile(int entry) =>
            profiles.Has(entry) ? PermutationPhase.Percentile(tally.PermutationScores[entry], options) : double.NaN;
        Profile WithPercentiles(Profile profile, int axis) => profile with
        {
            PermutationPercentiles = Enumerable.Range(region.Grid.FirstEntries[axis], profile.Values.Count).Select(Percentile).ToArray(),
        };
        var hasHistogram = draft.HasFigures && region.Grid.Axes.Count > 0;
        draft.Result = draft.Result with
        {
            Profiles = [.. draft.Result.Profiles.Select(WithPercentiles)],
            Histogram = hasHistogram
                ? new Histogram(region, profiles, options).Draw(plan.Job.Report.Histogram, Percentile, draft.Pool)
                : null,
        };
    }

    private BootstrapResult Summarise(RegionPlan region, long[] winners, Minima replicates, double least)
    {
        var parameters = winners.Distinct().ToDictionary(point => point, region.ParametersAt);
        double[] ValuesOf(int parameter) => Array.ConvertAll(winners, point => parameters[point][parameter]);
        Interval IntervalOf(int parameter)
        {
            var (low, high) = Quantiles.Central(ValuesOf(parameter), options.Level);
            return new(region.NameOf(parameter), low, high);
        }

        return new(
            [.. region.Kernels.Reported.Select(IntervalOf)],
            [.. replicates.Losses.Select(gain => region.Scale.Report(Math.Max(0, least + Math.Min(gain, 0))))],
            [.. region.Kernels.Varying.Select(parameter => new Column(region.NameOf(parameter), ValuesOf(parameter)))]);
    }
}
