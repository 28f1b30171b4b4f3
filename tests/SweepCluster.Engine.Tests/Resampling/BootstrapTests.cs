using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Methods.Bootstrap;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Resampling;

public sealed class BootstrapTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_shortcut_picks_the_points_that_refitting_each_replicate_picks(int seed)
    {
        var options = new BootstrapOptions { Replicates = 45, BlockDays = 1 + (seed % 7), Seed = seed, Permutations = 0 };
        var job = (seed < 4 ? Kinds.Close(regions: 1, steps: 8 + seed) : new RandomJob(seed).Make()) with
        {
            Fit = new(),
            Bootstrap = options,
        };
        var region = job.Regions[0];
        var points = Interpreter.Combinations(job, region).Select(point => (Values: point, Run: new Interpreter(job, region, point)))
            .Where(point => point.Run.IsPoint)
            .Select(point => (point.Values, Curve: point.Run.Predicted()))
            .ToList();
        double Rms(double[] curve, double[] counts) => Math.Sqrt(
            region.Observations.Select((each, i) => Math.Pow(curve[i] - counts[i], 2) / each.Span)
                .Sum() / region.Observations.Sum(each => each.Span));
        var best = points.MinBy(point => Rms(point.Curve, [.. region.Observations.Select(each => each.Count)])).Curve;

        var found = Serial.Run(job).Regions[0].Bootstrap!;

        Assert.True(seed >= 4 || found.Losses.Distinct().Count() > 10, "The replicates should disagree.");
        var planned = new Plan(job, new()).Regions[0];
        for (var replicate = 0; replicate < options.Replicates; replicate++)
        {
            var signs = Replicates.Signs(options, planned, replicate);
            double[] counts =
            [
                .. region.Observations.Select((each, i) => best[i] + (signs[each.Day / options.BlockDays] * (each.Count - best[i]))),
            ];
            var winner = points.MinBy(point => Rms(point.Curve, counts));
            Assert.Equal(Rms(winner.Curve, counts), found.Losses[replicate], 1e-6);
            Assert.All(job.Grid.Where(setting => setting.IsAxis), axis =>
                Assert.Contains(new AxisValue(axis.Parameter, found.Parameters.Named(axis.Parameter)[replicate]), winner.Values));
        }
    }

    [Fact]
    public void A_replicate_depends_on_the_seed_its_region_and_its_number_alone()
    {
        var job = Kinds.Close(regions: 2, steps: 21) with { Bootstrap = new() { Replicates = 50, Permutations = 0 } };
        static IEnumerable<double> Losses(Job job) => Serial.Run(job).Regions[^1].Bootstrap!.Losses.Take(50);

        Assert.Equal(Losses(job), Losses(job with { Regions = [job.Regions[1]], Bootstrap = job.Bootstrap with { Replicates = 90 } }));
        Assert.NotEqual(Losses(job), Losses(job with { Bootstrap = job.Bootstrap with { Seed = 2 } }));
    }

    [Fact]
    public void The_permutation_test_agrees_with_plain_shuffling()
    {
        var job = Samples.Job(regions: 1, steps: 9) with
        {
            Grid = [Samples.Axis("r0", 2.47, 2.53, 7)],
            Bootstrap = new() { Replicates = 1 },
        };
        job = job with { Grid = [.. job.Grid, new("drop", [0.3])] };
        var (region, random) = (job.Regions[0], new Random(1));
        var squares = Interpreter.Combinations(job, region)
            .Select(point =>
                new Interpreter(job, region, point).Predicted().Zip(region.Observations, (a, b) => Math.Pow(a - b.Count, 2)).ToArray())
            .ToList();
        var best = squares.MinBy(each => each.Sum())!;

        var found = Serial.Run(job).Regions[0].Profiles[0].PermutationPercentiles!;

        foreach (var (rival, percentile) in squares.Zip(found))
        {
            double[] pool = [.. best, .. rival];
            var below = Enumerable.Range(0, 10_000).Count(_ =>
            {
                random.Shuffle(pool);
                return pool.Take(best.Length).Sum() - pool.Skip(best.Length).Sum() < rival.Sum() - best.Sum();
            });
            Assert.Equal(below / 100.0, percentile, 2.5);
        }
    }

    [Fact]
    public void A_likelihood_has_no_bootstrap_and_the_refusal_says_why()
    {
        var job = Samples.Job() with { Fit = new() { Loss = LossKind.Poisson }, Bootstrap = new() };

        Assert.Contains("RMS", Assert.Throws<JobException>(() => Serial.Run(job)).Message);
    }
}
