using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Arrays;

/// <summary>Compiled models with arrays and events against plain C#.</summary>
public sealed class RandomArrayTests
{
    public static TheoryData<int, int> Models =>
        [.. Enumerable.Range(1, 12).Select(seed => (seed, 4 + seed)), (13, 40), (15, 60), (17, 100), (18, 100)];

    [Theory]
    [MemberData(nameof(Models))]
    public void A_search_finds_what_plain_arithmetic_finds_at_every_width(int seed, int mostStates)
    {
        var model = new RandomArrayModel(seed, mostStates);
        var job = model.Job;
        var closeness = model.IsAdaptive ? 1e-7 : 1e-10;
        var points = (
            from when in job.Grid[0].Values
            from weight in job.Grid[1].Values
            from beta in job.Grid[2].Values
            let predicted = model.Predict(when, weight, beta)
            select (Values: new[] { when, weight, beta }, Predicted: predicted, Loss: Math.Sqrt(predicted.Average(x => (x - 7) * (x - 7)))))
            .ToList();
        var sweep = Sweep.Create(job);

        var tallies = Enum.GetValues<SimdWidth>().Select(width => Serial.Tally(sweep, width).Save()).ToList();
        var found = sweep.Finish(tallies[0]).Regions[0];

        Assert.InRange(model.States, mostStates - 4, mostStates);
        Assert.All(tallies, tally => Assert.Equal(tallies[0], tally));
        Assert.All(points.MinBy(point => point.Loss).Predicted.Zip(found.Fit), pair =>
            Assert.Equal(pair.First, pair.Second.Predicted, closeness * pair.First));
        Assert.Equal(3, found.Profiles.Count);
        foreach (var (axis, profile) in found.Profiles.Index())
        {
            Assert.All(profile.Values.Zip(profile.Losses), pair => Assert.Equal(
                points.Where(point => point.Values[axis] == pair.First).Min(point => point.Loss),
                pair.Second,
                closeness * (7 + pair.Second)));
        }
    }
}
