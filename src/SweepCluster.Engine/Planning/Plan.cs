using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Planning;

/// <summary>A job with its formulas read, its regions set up and their grids cut into tiles. Making one checks the job.</summary>
internal sealed class Plan
{
    private const int TypicalSteps = 100;

    private readonly (Arrangement Arrangement, Tiling Tiling)[] layouts;
    private readonly Dictionary<KernelKey, KernelCache> caches = [];

    /// <param name="checkMethods">Checks the methods' own settings, once the model has been read.</param>
    /// <param name="like">Another plan. If it has the same model and series, the two share the kernels that both need.</param>
    /// <exception cref="JobException">The job cannot be run.</exception>
    public Plan(Job job, SweepOptions options, Action<Job, Model>? checkMethods = null, Plan? like = null)
    {
        Options = options;
        (job, Model) = WithModelRead(job);
        job = job is { IsBayesian: true, Posterior: null } ? job with { Posterior = PosteriorOptions.ForNuts } : job;
        Job = job;
        OptionChecks.Check(job, Model);
        checkMethods?.Invoke(job, Model);
        EstimateChecks.Check(job, Model);
        Series = SeriesReader.Read(job, Model);
        foreach (var series in job is { IsRandom: true, Simulation: null } ? Series : [])
        {
            RandomChecks.CheckFitted(series.Output, Model);
        }

        if (like is not null && HasModelAndSeriesOf(like))
        {
            Model = like.Model;
            Series = like.Series;
            caches = new(like.caches);
        }

        Changes = [.. job.Projections.Select(ReadChanges)];
        Future = job.Forecast is null ? null : new(job);
        Regions = new RegionPlanner(job, Model, Series, new(job, Model, Changes, Future), caches).Build();
        Groups = RegionGroup.Find(job, Regions);
        ProjectionChecks.CheckEnds(job.Projections, Regions);
        SizeChecks.Check(this);
        Memory = ModelMemory.Of(job, Regions);
        if (!Heap.CouldHold(Memory.Plan))
        {
            throw Heap.Exhausted(
                $"The model takes about {Heap.Show(Memory.Plan)} to check, and {Heap.Show(Memory.OnOneThread)} to run on one thread.");
        }

        layouts = new (Arrangement, Tiling)[job.Regions.Count];
        static string Lengths(Grid grid) => string.Join(' ', grid.Values.Select(values => values.Length));
        foreach (var alike in Regions.Take(job.Regions.Count).GroupBy(region => (region.Kernels, Lengths(region.Grid))))
        {
            LayOut([.. alike]);
        }
    }

    public Job Job { get; }

    public SweepOptions Options { get; }

    public Model Model { get; }

    /// <summary>At least one. A simulation has the one that it would fit by default.</summary>
    public IReadOnlyList<FittedSeries> Series { get; }

    /// <summary>One for each region, or each scenario.</summary>
    public IReadOnlyList<RegionPlan> Regions { get; }

    /// <summary>For each region, the group of regions that are fitted together with it.</summary>
    public IReadOnlyList<RegionGroup> Groups { get; }

    /// <summary>One for each projection.</summary>
    public IReadOnlyList<ParameterChanges> Changes { get; }

    /// <summary>Null unless the job has a forecast.</summary>
    public FutureReports? Future { get; }

    public ModelMemory Memory { get; }

    public Arrangement ArrangementOf(RegionPlan region) => layouts[region.Index].Arrangement;

    public Tiling TilingOf(RegionPlan region) => layouts[region.Index].Tiling;

    /// <summary>About how many points make a tile. Longer simulations get fewer.</summary>
    public double TilePoints(RegionPlan region) => (double)Options.TilePoints * TypicalSteps / Math.Max(region.Steps, TypicalSteps / 10);

    /// <summary>The job with its arrays written out. It is random if it says so, or if its model has a draw.</summary>
    private static (Job, Model) WithModelRead(Job job)
    {
        var model = ModelChecker.Read(job.Model.RandomStep is null ? job.Model : job.Model with { RandomStep = null });
        if ((job.Random ?? (model.HasDraws ? new() : null)) is { } random)
        {
            RandomChecks.Check(job, random, model);
            job = job with { Random = random };
            model = ModelChecker.Read(model.Definition with { RandomStep = random.Step ?? model.Definition.LongestStep });
        }

        return (ReferenceEquals(job.Model, model.Definition) ? job : job with { Model = model.Definition }, model);
    }

    private bool HasModelAndSeriesOf(Plan other) => ModelCodec.Write(Job.Model).Equals(ModelCodec.Write(other.Job.Model))
        && Job.Model.RandomStep == other.Job.Model.RandomStep
        && Job.Fit == other.Job.Fit
        && Job.Series.SequenceEqual(other.Job.Series)
        && Series.Select(series => series.IsLarge).SequenceEqual(other.Series.Select(series => series.IsLarge));

    private ParameterChanges ReadChanges(Projection projection, int index) => new()
    {
        Formulas = projection.Changes.ToDictionary(
            change => Model.FindParameter(change.Parameter),
            change => NameResolver.ReadFixed(Model, change.Formula, new(JobPart.Projection, change.Parameter) { Index = index })),
        Dates = projection.Dates.ToDictionary(change => Model.FindParameter(change.Parameter), change => change.Date),
        HoldFromStart = projection.IsFromStart,
    };

    private void LayOut(RegionPlan[] alike)
    {
        var kernels = alike[0].Kernels;
        var samples = new[] { alike[0], alike[alike.Length / 2], alike[^1] }.Distinct().Select(region => region.Inputs);
        var arrangement = new Arranger(alike[0].Grid, kernels.Loss, [.. samples]).Choose();
        var lateTables = kernels.Loss(arrangement.Lanes).Tables.Count(table => table.DependsOn(arrangement.Late));
        foreach (var region in alike)
        {
            layouts[region.Index] = (arrangement, new(region.Grid, arrangement, TilePoints(region), lateTables * region.Steps));
        }
    }
}
