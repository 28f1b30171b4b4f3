using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Draws paths of the states given all the data. The particles of one filter soon share a single ancestor, so the paths come from many
/// small filters, a few from each. All have one key and their own range of particles' numbers, so that their paths can be run again side
/// by side.
/// </summary>
internal sealed class PathsPhase(Plan plan) : FilterRunPhase(plan, "paths", Purpose.Paths)
{
    /// <summary>Where filters are dear, each gives up to so many paths.</summary>
    private const int MostFromOneFilter = 8;

    /// <summary>All the filters together get about so long, or else as long as the repeats.</summary>
    private const double Seconds = 2;

    /// <summary>With this standard deviation of its loss, a filter's paths are close to those of a perfect one.</summary>
    private const double Aim = 0.4;

    /// <summary>How many places a tally's lineages may hold, and how many values a conclusion's paths.</summary>
    private const int MostPlaces = 1_000_000, MostValues = 20_000_000;

    /// <summary>Fewer independent paths than this give no useful band, whatever they cost.</summary>
    private const int FewestFilters = 100;

    /// <summary>The time is for up to so many paths. A job that asks for more gets more filters in proportion.</summary>
    private static readonly int UsualRuns = new RandomOptions().Runs;

    /// <summary>How many filters there are and how many paths each gives, which together make about the job's runs.</summary>
    public static (int Filters, int PathsOfEach) Size(Plan plan, RegionPlan region)
    {
        var values = (region.Inputs.Rows + 1L) * RegionDraft.OutputsOf(plan, region).Length;
        var room = Math.Max(FewestFilters, Math.Min(MostPlaces / region.ObservedRows.Length, MostValues / values));
        var paths = Math.Min(plan.Job.Random!.Runs, room);
        var affordable = FilterCost.ParticlesIn(Seconds, region) / FilterCost.FewParticles;
        var ofEach = (int)Math.Clamp(Math.Ceiling(Math.Min(paths, UsualRuns) / affordable), 1, MostFromOneFilter);
        ofEach = (int)Math.Min(ofEach, Math.Max(1, paths / FewestFilters));
        return ((int)(paths + ofEach - 1) / ofEach, ofEach);
    }

    /// <summary>As many as the scatter of the repeats calls for and the time allows, but never more than a repeat has.</summary>
    public static int Particles(RegionPlan region, int filters, List<FilterRunMessage> repeats)
    {
        var affordable = Math.Max(FilterCost.ParticlesIn(Seconds, region), repeats.Sum(repeat => (double)repeat.Particles)) / filters;
        var wanted = Math.Max(FilterCost.FewParticles, Math.Min(FilterCost.ParticlesFor(Aim, repeats), affordable));
        var room = PausingFilter.MostAncestors / region.ObservedRows.Length;
        return new[] { (int)wanted, repeats[0].Particles, room, int.MaxValue / filters }.Min();
    }

    /// <summary>The paths of the filters that kept a particle to the end.</summary>
    public Draws DrawsOf(RegionPlan region, IEnumerable<FilterRunMessage> runs)
    {
        var (points, numbers) = FilterRuns.PathsOf(runs);
        return new(region.Free.Kernels, points, Plan.Job.Fit.Level)
        {
            Lineages = new(ModelOf(region), StreamOf(region).Next(), region.ObservedRows, numbers),
        };
    }

    /// <summary>The paths of one small filter, which are enough for a first look.</summary>
    public Draws Sketch(RegionPlan region, SimulatorPool pool, double[] point)
    {
        var run = new FilterRunMessage { Point = { point }, Particles = FilterCost.FewParticles };
        Run(region, FilterFor(region, pool), new(new(0, 1)), run);
        return DrawsOf(region, [run]);
    }

    protected override PausingFilter FilterFor(RegionPlan region, SimulatorPool pool) =>
        new(region.Inputs, ModelOf(region), pool.Width, keepsAncestors: true);

    protected override bool Run(RegionPlan region, PausingFilter runner, TileBatch batch, FilterRunMessage run)
    {
        if (!runner.Run(batch, [.. run.Point], run.Particles, StreamOf(region).Next(), FilterRuns.FirstParticle(run)))
        {
            return false;
        }

        var paths = Math.Min(Size(Plan, region).PathsOfEach, run.Particles);
        run.Lineages.Add(runner.Lineages(paths, offset: StreamOf(region).Branch(run.Number).NextDouble()));
        return true;
    }

    private FilterModel ModelOf(RegionPlan region) => Lineages.ModelOf(region.Free.Kernels, RegionDraft.OutputsOf(Plan, region));
}
