using SweepCluster.Engine.Concluding;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Testing.Coverage;

/// <summary>Fits many epidemics, and counts how often the interval of what an earlier lockdown averts holds the truth.</summary>
public sealed class DifferenceStudy
{
    public const int RegionsInSum = 4;

    /// <summary>Regions that share nothing are fitted in one job, so that they share its kernels.</summary>
    private const int EpidemicsInJob = 10 * RegionsInSum;

    private readonly List<(LockdownEpidemic Epidemic, Band Band)> intervals = [];
    private readonly List<(double Truth, Band Band)> ofSums = [];

    public DifferenceStudy(LockdownCase kind, IEnumerable<int> seeds, double level)
    {
        var jobs = seeds.Select(kind.Simulate).Chunk(EpidemicsInJob).ToList();
        var results = jobs.AsParallel().AsOrdered().Select(epidemics => Sweep.Create(kind.JobOf(epidemics, level)).Run());
        foreach (var (epidemics, result) in jobs.Zip(results))
        {
            var byName = epidemics.ToDictionary(epidemic => epidemic.Region.Name);
            foreach (var region in result.Regions)
            {
                var total = region.Differences[0].Outputs[0].Totals!;
                intervals.Add((byName[region.Region.Name], new(total.Low![^1], total.High![^1])));
            }

            foreach (var few in result.Regions.Chunk(RegionsInSum).Where(few => few.Length == RegionsInSum))
            {
                var sum = TotalDifferences.Of(result with { Regions = few }).Single();
                ofSums.Add((few.Sum(region => byName[region.Region.Name].Difference), sum.Band!.Value));
            }
        }
    }

    /// <summary>How many epidemics could be fitted.</summary>
    public int Fitted => intervals.Count;

    public double Held => intervals.Average(one => Holds(one.Band, one.Epidemic.Difference));

    public double HeldWithOtherLuck => intervals.Average(one => Holds(one.Band, one.Epidemic.WithOtherLuck));

    public double SumsHeld => ofSums.Average(one => Holds(one.Band, one.Truth));

    private static int Holds(Band band, double truth) => band.Low <= truth && truth <= band.High ? 1 : 0;
}
