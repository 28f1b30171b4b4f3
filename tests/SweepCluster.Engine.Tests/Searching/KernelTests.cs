using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Searching;

/// <summary>Compiled kernels against the interpreter, on random models and grids.</summary>
public sealed class KernelTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 60)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_search_finds_what_interpreting_every_point_finds(int seed)
    {
        var job = new RandomJob(seed).Make();

        var result = Serial.Run(job);

        Assert.Equal(job.Regions.Count, result.Regions.Count);
        foreach (var (region, found) in job.Regions.Zip(result.Regions))
        {
            var points = Interpreter.Combinations(job, region).Select(point => (Values: point, Run: new Interpreter(job, region, point)))
                .Where(point => point.Run.IsPoint)
                .Select(point =>
                    (point.Values, Loss: point.Run.Loss() is var loss && double.IsFinite(loss) ? loss : double.PositiveInfinity))
                .ToList();
            var least = points.Min(point => point.Loss);
            Assert.Equal(points.Count, found.Points);
            AssertClose(least, found.Best.Loss);
            AssertClose(least, points.Single(point => point.Values.All(found.Best.Parameters.Contains)).Loss);
            Assert.Equal(points.Count(point => point.Loss <= 1.1 * least), found.NearBest.Points);
            Assert.All(new Interpreter(job, region, found.Best.Parameters).Predicted().Zip(found.Fit), pair =>
                AssertClose(pair.First, pair.Second.Predicted));
            foreach (var (parameter, value, loss) in found.Profiles.SelectMany(p =>
                p.Values.Zip(p.Losses, (value, loss) => (p.Parameter, value, loss))))
            {
                var with = points.Where(point => point.Values.Contains(new(parameter, value)));
                AssertClose(with.Select(point => point.Loss).DefaultIfEmpty(double.PositiveInfinity).Min(), loss);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Width_tile_size_pruning_and_sharing_change_no_byte(int seed)
    {
        var job = new RandomJob(seed).Make();
        var usual = Serial.Tally(Sweep.Create(job)).Save();

        foreach (var (index, width) in Enum.GetValues<SimdWidth>().Index())
        {
            var options = new SweepOptions
            {
                TilePoints = 1 + ((seed + index) % 5),
                Prune = (seed + index) % 2 == 0,
                Share = index / 2 == seed % 2,
            };
            Assert.Equal(usual, Serial.Tally(Sweep.Create(job, options), width).Save());
        }
    }

    private static void AssertClose(double expected, double actual) =>
        Assert.True(
            expected == actual || Math.Abs(expected - actual) <= 1e-8 * Math.Abs(expected), $"Expected {expected}, but got {actual}.");
}
