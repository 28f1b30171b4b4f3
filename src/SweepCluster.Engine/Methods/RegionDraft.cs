using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>A fitted region's result while the methods add to it, one after another.</summary>
/// <param name="tallies">Of every region.</param>
internal sealed class RegionDraft(Plan plan, RegionPlan region, IReadOnlyList<RegionTally> tallies, SimulatorPool pool)
{
    public Plan Plan => plan;

    public Job Job => plan.Job;

    public RegionPlan Region => region;

    public IReadOnlyList<RegionTally> Tallies => tallies;

    public RegionTally Tally => tallies[region.Index];

    public SimulatorPool Pool => pool;

    public bool HasFigures { get; init; }

    public RegionResult Result { get; set; } = new()
    {
        Region = plan.Job.Regions[region.Index],
        Output = plan.Series[region.ObservedSeries.First()].Output.Name,
        Points = tallies[region.Index].Points,
        Best = new(double.NaN, []),
        Fit = [],
        Profiles = [],
        NearBest = new(double.NaN, 0, []),
        Confidence = [],
        Findings = [],
        Curves = [],
        Projections = [],
        Surveys = [],
        Warnings = [],
    };

    /// <summary>The free parameters' values that curves, projections and surveys follow. Each method may improve on them.</summary>
    public double[] Point { get; set; } = region.FreePointAt(0);

    /// <summary>The free parameters' values at the best point of the grid.</summary>
    public double[] GridPoint { get; set; } = region.FreePointAt(0);

    /// <summary>One for each series that the region observes.</summary>
    public IReadOnlyList<SeriesErrors> Errors { get; set; } = [.. region.ObservedSeries.Select(one => SeriesErrors.Unknown(region, one))];

    /// <summary>Where bands come from. A later method that has a sounder source replaces it.</summary>
    public IBandSource? Bands { get; set; }

    /// <summary>What the methods want a reader to know.</summary>
    public List<Warning> Warnings { get; } = [];
}
