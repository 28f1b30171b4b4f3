using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>How a simulation's runs are numbered and cut into batches, and what is kept of them. It depends on the job alone.</summary>
/// <remarks>
/// A point's runs have the ids from point × <see cref="RunsOfPoint"/> on. The runs of a batch go from row to row together, so a point's
/// first batch gives exact quantiles of each row without keeping any. No other tile adds to those bands, and so they need no merging.
/// </remarks>
internal sealed class RunLayout
{
    /// <summary>Over all runs. A simulation that would have more keeps those of fewer outputs, and says so.</summary>
    public const int MostFinalValues = 20_000_000;

    /// <summary>Runs × steps × states and outputs, which take a second or two.</summary>
    private const double BatchWork = 1e8;

    /// <summary>Enough for a band of 95 %. A batch that this makes too long pauses.</summary>
    private const int RunsForBands = 1_000;

    /// <summary>Runs × states and outputs, which a thread holds and a paused tile stores.</summary>
    private const int MostBatchValues = 1 << 20;

    /// <summary>Fewer would leave most lanes of a block of particles idle.</summary>
    private const int LeastBatchRuns = 64;

    // By scenario, how many points the earlier ones have.
    private readonly long[] pointsBefore;
    private readonly long bandedPoints;

    public RunLayout(Plan plan)
    {
        pointsBefore = new long[plan.Regions.Count];
        foreach (var scenario in plan.Regions)
        {
            pointsBefore[scenario.Index] = Points;
            Points += scenario.Grid.Combinations;
        }

        var series = plan.Model.Series.Count;
        var runs = Math.Max(RunsForBands, BatchWork / Math.Max(1, plan.Regions[0].Steps) / series);
        RunsOfPoint = plan.Model.IsRandom ? plan.Job.Random!.Runs : 1;
        Batches = new(RunsOfPoint, (long)Math.Min(Math.Min(runs, RunsOfPoint), Math.Max(LeastBatchRuns, MostBatchValues / series)));
        Bands = new(plan.Model, plan.Regions[0].Inputs.Rows + 1);
        BandValues = plan.Model.IsRandom ? Bands.Length : 0;
        bandedPoints = plan.Model.IsRandom ? Bands.Points : 0;
        Summaries = new(plan, (int)(MostFinalValues / Runs));
    }

    /// <summary>Over all scenarios, with those that break a bound.</summary>
    public long Points { get; }

    public long Runs => Points * RunsOfPoint;

    public int RunsOfPoint { get; }

    /// <summary>Of one point's runs.</summary>
    public Cut Batches { get; }

    public Summaries Summaries { get; }

    public BandTable Bands { get; }

    /// <summary>How many numbers the bands of one point have.</summary>
    public long BandValues { get; }

    /// <summary>How many of a scenario's points have bands, from its first on.</summary>
    public long BandedPoints(RegionPlan scenario) => Math.Clamp(bandedPoints - pointsBefore[scenario.Index], 0, scenario.Grid.Combinations);
}
