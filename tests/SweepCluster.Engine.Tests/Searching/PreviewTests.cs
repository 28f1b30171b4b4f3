using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Running;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Searching;

public sealed class PreviewTests
{
    private const string Second = "Region 2";

    [Fact]
    public void A_preview_follows_the_search_from_nothing_to_the_results_best_point_and_profiles()
    {
        var sweep = Sweep.Create(Samples.Job(regions: 2, steps: 9), new() { TilePoints = 20 });
        var tally = (Tally)sweep.Begin();
        var runner = sweep.CreateRunner(Simd.Widest);
        var previews = new List<RegionResult?>();
        for (var tile = 0; tile < sweep.Phases[0].Tiles; tile++)
        {
            var range = new TileRange(0, tile, tile + 1);
            tally.Merge(range, runner.Run(range, tally.Brief(range), () => false).Partial);
            previews.Add(sweep.Preview(Second, tally.SaveForPreview(Second)));
        }

        var final = sweep.Run().Regions[1];
        var losses = previews.OfType<RegionResult>().Select(preview => preview.Best.Loss).ToList();
        Assert.Null(previews[0]);
        Assert.Equal(losses.OrderDescending(), losses);
        Assert.NotEqual(previews.OfType<RegionResult>().First().Profiles[0].Losses, previews[^1]!.Profiles[0].Losses);
        Assert.Equal(final.Profiles.Select(profile => profile.Losses), previews[^1]!.Profiles.Select(profile => profile.Losses));
        Assert.Equal(
            final.Series[0].Values.Select(value => value.Predicted), previews[^1]!.Series[0].Values.Select(value => value.Estimated));
        Assert.Null(sweep.Preview(Second, saved: default));
        Assert.Null(sweep.Preview("Nowhere", tally.SaveForPreview("Nowhere")));
    }

    [Fact]
    public void With_no_grid_each_region_of_a_group_has_its_own_leader_and_preview()
    {
        var sweep = Sweep.Create(Samples.Job(regions: 2) with
        {
            Grid = [],
            Estimate = [new EstimatedParameter("r0", 2, 3), new EstimatedParameter("drop", 0, 0.4) { Shared = true }],
            Fit = new() { Loss = LossKind.Poisson },
        });
        var tally = (Tally)Serial.Tally(sweep);

        var preview = sweep.Preview(Second, tally.SaveForPreview(Second))!;

        var final = sweep.Finish(tally.Save()).Regions[1];
        Assert.Equal(final.Estimate!.Parameters, preview.Estimate!.Parameters);
        Assert.Equal(["r0", "drop"], preview.Estimate.Profiles.Select(profile => profile.Parameter));
        Assert.Equal(final.Series[0].Values.Select(value => value.Estimated), preview.Series[0].Values.Select(value => value.Estimated));
        Assert.Subset(
            final.Estimate.Parameters.ToHashSet(), tally.Leaders().Single(leader => leader.Region == Second).Parameters.ToHashSet());
    }
}
