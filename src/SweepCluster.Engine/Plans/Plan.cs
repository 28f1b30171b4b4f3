using SweepCluster.Engine.Formulas;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Plans;

/// <summary>A job with its formulas read, its regions set up and their grids cut into tiles. Making one checks the job.</summary>
internal sealed class Plan
{
    private const int TypicalSteps = 100;

    private readonly (Arrangement Arrangement, Tiling Tiling)[] layouts;

    /// <exception cref="JobException">The job cannot be run.</exception>
    public Plan(Job job, SweepOptions options)
    {
        (Job, Options, Model) = (job, options, ModelChecker.Read(job.Model));
        Fitted = OptionChecks.Check(job, Model);
        Densities =
        [
            .. job.Posterior?.Priors.Select(p => NameResolver.ReadFixed(Model, p.Density, new(JobPart.Prior, p.Parameter, "density")))
                ?? [],
        ];
        Changes = [.. job.Projections.Select(ReadChanges)];
        Setups = SetupBuilder.Build(job, Model, Fitted);
        SizeChecks.Check(this);

        layouts = new (Arrangement, Tiling)[job.Regions.Count];
        foreach (var alike in Setups.Take(job.Regions.Count)
            .GroupBy(s => (s.Family, string.Join(' ', s.Grid.Values.Select(v => v.Length)))))
        {
            LayOut([.. alike]);
        }
    }

    public Job Job { get; }

    public SweepOptions Options { get; }

    public Model Model { get; }

    public Series Fitted { get; }

    /// <summary>One for each region, or each scenario.</summary>
    public IReadOnlyList<Setup> Setups { get; }

    /// <summary>One for each prior.</summary>
    public IReadOnlyList<Formula> Densities { get; }

    /// <summary>For each projection, its formulas by the parameter's place in the model.</summary>
    public IReadOnlyList<IReadOnlyDictionary<int, Formula>> Changes { get; }

    public Arrangement ArrangementOf(Setup region) => layouts[region.Index].Arrangement;

    public Tiling TilingOf(Setup region) => layouts[region.Index].Tiling;

    /// <summary>About how many points make a tile. Longer simulations get fewer.</summary>
    public double TilePoints(Setup setup) => (double)Options.TilePoints * TypicalSteps / Math.Max(setup.Steps, TypicalSteps / 10);

    private IReadOnlyDictionary<int, Formula> ReadChanges(Projection projection, int index) => projection.Changes.ToDictionary(
        change => Model.FindParameter(change.Parameter),
        change => NameResolver.ReadFixed(Model, change.Formula, new(JobPart.Projection, change.Parameter) { Index = index }));

    private void LayOut(Setup[] alike)
    {
        var family = alike[0].Family;
        var samples = new[] { alike[0], alike[alike.Length / 2], alike[^1] }.Distinct().Select(setup => setup.Feed);
        var arrangement = new Arranger(alike[0].Grid, family.Loss, [.. samples]).Choose();
        var lateTables = family.Loss(arrangement.Lanes).Tables.Count(table => table.DependsOn(arrangement.Late));
        foreach (var setup in alike)
        {
            layouts[setup.Index] = (arrangement, new(setup.Grid, arrangement, TilePoints(setup), lateTables * setup.Steps));
        }
    }
}
