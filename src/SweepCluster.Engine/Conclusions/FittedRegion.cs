using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Plans;
using SweepCluster.Engine.Simulators;
using SweepCluster.Engine.Tallies;

namespace SweepCluster.Engine.Conclusions;

/// <summary>A region that has a best fit, with all that conclusions are drawn from.</summary>
internal sealed record FittedRegion(Plan Plan, Setup Setup, RegionTally Tally, Workbench Bench)
{
    public Job Job => Plan.Job;

    public Region Region => Job.Regions[Setup.Index];

    public Grid Grid => Setup.Grid;

    public LossScale Scale { get; } = new(Plan.Job.Fit.Loss, Setup.Feed.Observations);

    public Threshold[] Thresholds { get; } = Fitting.Thresholds.For(Plan.Job.Fit, Setup, Tally.Profiles.Losses[0]);

    public long Best => Tally.Profiles.PointOf(0);

    /// <summary>Each replicate's best point. None without a bootstrap.</summary>
    public long[] Winners => field ??=
    [
        .. Enumerable.Range(0, Job.Bootstrap?.Replicates ?? 0).Select(r => Tally.Replicates.Has(r) ? Tally.Replicates.PointOf(r) : Best),
    ];

    /// <summary>The raw least loss at each value of an axis.</summary>
    public ArraySegment<double> ProfileOf(int axis) => new(Tally.Profiles.Losses, Grid.FirstEntries[axis], Grid.Values[axis].Length);

    public int DayOf(DateOnly date) => date.DayNumber - Region.Start.DayNumber;
}
