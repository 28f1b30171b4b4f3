using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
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

    /// <summary>The free parameters' values at the best fit. Each method may improve on them.</summary>
    public double[] Point { get; set; } = region.FreePointAt(0);

    /// <summary>The free parameters' values at the best point of the grid.</summary>
    public double[] GridPoint { get; set; } = region.FreePointAt(0);

    /// <summary>One for each series that the region observes.</summary>
    public IReadOnlyList<SeriesErrors> Errors { get; set; } = [.. region.ObservedSeries.Select(one => SeriesErrors.Unknown(region, one))];

    /// <summary>Where lines and bands come from: at first <see cref="Point"/> alone. A method with sounder draws replaces them.</summary>
    public Draws Draws
    {
        get => field ?? Draws.Allowed(region.Free.Kernels, Point);
        set => field = CounterfactualDraws = value;
    }

    /// <summary>
    /// The draws of counterfactuals and of differences. An estimate adds points for them, which no other band has: so asking what a
    /// measure averted changes nothing else. Whatever replaces <see cref="Draws"/> replaces these too.
    /// </summary>
    public Draws CounterfactualDraws { get => field ?? Draws; set; }

    public Series[] Outputs { get; } = OutputsOf(plan, region);

    /// <summary>What the methods want a reader to know.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>What is drawn: the region's fitted series, then the model's other outputs and the states that have a role.</summary>
    public static Series[] OutputsOf(Plan plan, RegionPlan region)
    {
        var roles = plan.Model.Definition.Roles;
        var named = new[] { roles.Infected, roles.Rt }.Select(plan.Model.FindSeries).OfType<Series>();
        var fitted = region.ObservedSeries.Select(index => plan.Series[index]).SelectMany(one => new[] { one.Expected, one.Output });
        return [.. fitted.Concat(plan.Model.Outputs).Concat(named).Distinct()];
    }
}
