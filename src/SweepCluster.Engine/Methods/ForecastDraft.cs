using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods;

/// <summary>What a region's forecast will be drawn from, while the methods fill it in.</summary>
/// <param name="batch">The forecast's tile.</param>
internal sealed class ForecastDraft(Plan plan, RegionPlan region, SimulatorPool pool, TileBatch batch)
{
    public Plan Plan => plan;

    public RegionPlan Region => region;

    public SimulatorPool Pool => pool;

    public TileBatch Batch => batch;

    public ForecastRows Rows { get; } = new(plan, region);

    /// <summary>For the draws. The counts have other random numbers.</summary>
    public RandomStream Stream => RandomStream.For(plan.Job.Forecast!.Seed, region.Name, Purpose.ForecastDraws);

    /// <summary>It is false while a method is asked only for <see cref="NewCounts"/>, since a later one has the draws.</summary>
    public bool WantsDraws { get; set; }

    /// <summary>They are equally likely.</summary>
    public Draws? Draws { get; set; }

    /// <summary>The share of the draws that failed before they could be handed on.</summary>
    public double LostShare { get; set; }

    /// <summary>Why the first draw that failed did, in whole sentences, if that is known.</summary>
    public string? Fault { get; set; }

    /// <summary>Draws the counts that a series will report, by step and then by path. NaN makes a path fail.</summary>
    public Func<ExpectedSeries, double[][]> NewCounts { get; set; } = series => series.DrawByLoss();

    /// <summary>How many of a series' latest observations <see cref="NewCounts"/> wants in <see cref="ExpectedSeries.Past"/>.</summary>
    public int History { get; set; } = 1;

    /// <summary>Whole sentences.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>Why the region gets no forecast, in whole sentences.</summary>
    public string? Skipped { get; private set; }

    public void Skip(string reason) => Skipped = reason;
}
