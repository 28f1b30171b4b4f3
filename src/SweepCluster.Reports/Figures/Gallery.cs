using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Files;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Figures;

/// <summary>The figures of one region or scenario, or of them all together.</summary>
/// <param name="Slug">What its files' names begin with. Empty for the overview.</param>
internal sealed record FigureSet(string Subject, string Slug, IReadOnlyList<Figure> Figures)
{
    public List<Figure> About(Topic topic) => [.. Figures.Where(figure => figure.Topic == topic)];
}

/// <summary>Every figure of a result.</summary>
/// <param name="Parts">A set for each of the first regions or scenarios, in their order.</param>
internal sealed record Gallery(FigureSet Overview, IReadOnlyList<FigureSet> Parts)
{
    public IEnumerable<Figure> Figures => Parts.Prepend(Overview).SelectMany(set => set.Figures);

    public static Gallery Draw(SweepResult result)
    {
        var plans = result.Simulation is { } simulation ? Plan(result.Job, simulation) : Plan(result);
        var drawn = new List<Figure>[plans.Count];
        AllCores.For(plans.Count, i => drawn[i] = [.. plans[i].Figures()]);

        var slugs = new FileNames();
        var files = new FileNames();
        var sets = plans.Select((plan, i) =>
        {
            var slug = i == 0 ? "" : slugs.Unique(FileNames.Slug(plan.Subject, result.Simulation is null ? "region" : "scenario"));
            return new FigureSet(
                plan.Subject,
                slug,
                drawn[i].ConvertAll(figure => figure with { Name = files.Unique($"{slug}-{figure.Name}".TrimStart('-')) }));
        }).ToList();
        return new(sets[0], sets[1..]);
    }

    private static List<SetPlan> Plan(SweepResult result) =>
    [
        new("", () => result.Job.Report.Figures > 0 ? OverviewFigures.For(result).Concat(OfShared(result)) : []),
        .. result.Regions.Take(result.Job.Report.Figures).Select(region => new SetPlan(region.Region.Name, () => Of(result, region))),
    ];

    /// <summary>Regions that share parameters have the same profiles of them and the same starts, so those are drawn once.</summary>
    private static IEnumerable<Figure> OfShared(SweepResult result) => result.SharedNames() is [_, ..] shared
        ? OfParameters(result.Job, result.Regions[0], "All regions", shared.Contains, withStarts: true)
        : [];

    private static List<Figure> Of(SweepResult result, RegionResult region)
    {
        var job = result.Job;
        var shared = result.SharedNames();
        var curves = new CurveFigures(job, region);
        var arrays = new ArrayFigures(job, region);
        var grid = new GridFigures(job, region);
        return
        [
            .. arrays.All(),
            .. new SeriesFigures(job, region).All(arrays.Shows),
            .. Under(Topic.OtherCurves, curves.Outputs().Concat(curves.Projections())),
            .. OfParameters(job, region, region.Region.Name, name => !shared.Contains(name), withStarts: shared.Count == 0),
            .. Under(Topic.Posterior, region.Posterior is { } posterior ? new PosteriorFigures(job, region, posterior).All() : []),
            .. Under(Topic.Grid, [region.Surface is { } surface ? grid.Surface(surface) : null]),
            .. Under(Topic.Grid, [region.Histogram is { } test ? grid.Permutation(test) : null]),
        ];
    }

    private static IEnumerable<Figure> OfParameters(
        Job job, RegionResult region, string subject, Func<string, bool> isDrawn, bool withStarts)
    {
        var profiles = new ProfileFigures(job, region, subject);

        // A matrix that follows from one or two parameters would fill the page with hundreds of like profiles.
        var figures = ReportedParameter.Of(region)
            .Where(parameter => isDrawn(parameter.Name) && (parameter.Finding is not null || !SmallMultiples.IsElement(parameter.Name)))
            .Select(profiles.Of);
        return Under(Topic.Parameters, figures.Prepend(withStarts ? StartsFigure.Of(job, region.Estimated().Starts, subject) : null));
    }

    private static IEnumerable<Figure> Under(Topic topic, IEnumerable<Figure?> figures) =>
        figures.OfType<Figure>().Select(figure => figure with { Topic = topic });

    /// <summary>The overview compares every run if there are few, and otherwise the scenarios that are a single run.</summary>
    private static List<SetPlan> Plan(Job job, SimulationResult simulation)
    {
        var trajectories = new TrajectoryFigures(job.Model, simulation);
        var scenarios = simulation.Runs.GroupBy(run => run.Scenario).Select(runs => runs.ToList()).ToList();
        var few = simulation.Runs.Count <= Palette.Pens.Count;
        var shown = scenarios.Take(job.Report.Figures).ToList();
        var compared = shown.Where(runs => few || runs.Count == 1).SelectMany(runs => runs).Chunk(Palette.Pens.Count);
        return
        [
            new("", () =>
                OverviewFigures.For(job.Model, shown.Count > 0 ? simulation.Runs : [])
                    .Concat(compared.SelectMany(runs => trajectories.Compared("", runs)))),
            .. shown.Select(runs => new SetPlan(runs[0].Scenario, () =>
            [
                .. few || runs.Count == 1 ? [] : trajectories.Compared(runs[0].Scenario, runs),
                .. runs.Where(run => (few || runs.Count == 1) && run.Trajectory is not null).SelectMany(trajectories.OfOneRun),
                .. new SummaryFigures(job.Model, runs).All(),
            ])),
        ];
    }

    private sealed record SetPlan(string Subject, Func<IEnumerable<Figure>> Figures);
}
