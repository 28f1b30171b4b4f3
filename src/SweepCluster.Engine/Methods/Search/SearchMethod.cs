using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Search;

/// <summary>Tries every point of the grid: the best, the profiles, and the sets of points near the best.</summary>
internal sealed class SearchMethod(Plan plan) : IFitter
{
    public IEnumerable<IPhase> Phases => [new SearchPhase(plan), new NearBestPhase(plan)];

    public IEnumerable<IPhase> PhasesOfForecast => [new SearchPhase(plan)];

    public IMethodTally Begin(RegionPlan region) => new SearchTally(region);

    public long MostSavedBytes(RegionPlan region) => Minima.MostBytes(region.Grid.Entries, region.Grid.Combinations)
        + (SearchTally.MostSets * (32 + (2 * sizeof(double) * region.Kernels.Varying.Length)));

    public string? WhyNoFit(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        tallies[region.Index].Profiles is null ? NoFit.OnGrid(plan, region, tallies[region.Index].Points) : null;

    public void Conclude(RegionDraft draft)
    {
        var region = draft.Region;
        var tally = draft.Tally.Part<SearchTally>();
        draft.TakeGrid();
        if (tally.Profiles is not { } profiles)
        {
            return;
        }

        var best = profiles.PointOf(0);
        var thresholds = NearBestPhase.Thresholds(plan.Job.Fit, region, profiles.Losses[0]);
        Messages.Expect(tally.Sets.Count == thresholds.Length, $"The results of {region.Name} are incomplete.");
        PointSet[] sets = [.. thresholds.Zip(tally.Sets, (threshold, extent) => SetOf(region, threshold, extent))];
        ConfidenceRegion Confidence(Threshold threshold, PointSet set) =>
            new(threshold.Method!.Value, plan.Job.Fit.Level, threshold.DegreesOfFreedom, set, threshold.Assumptions);

        draft.Result = draft.Result with
        {
            NearBest = sets[0],
            Confidence = [.. thresholds[1..].Zip(sets[1..], Confidence)],
            Surface = draft.HasFigures ? new Surface(region, best).Draw(plan.Job.Report.Surface, draft.Pool) : null,
        };
    }

    public void Preview(RegionDraft draft) => draft.TakeGrid();

    private static PointSet SetOf(RegionPlan region, Threshold threshold, Extent extent) => new(
        region.Scale.Report(threshold.Raw),
        extent.Points,
        [.. region.Kernels.Varying.Select((parameter, i) => new Interval(region.NameOf(parameter), extent.Lows[i], extent.Highs[i]))]);
}
