using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Summarising;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>How a simulation's runs are numbered and cut into batches, and what is kept of them. It depends on the job alone.</summary>
/// <remarks>
/// A point's runs have the ids from point × <see cref="RunsOfPoint"/> on. An ensemble is the runs of one point, or with a table those of
/// the points that differ only in their row. The runs of a batch go from time to time together, so an ensemble's first batch gives exact
/// quantiles at each time without keeping any. No other tile adds to those bands, and so they need no merging.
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

    /// <summary>The bands of a deterministic table are worked out on one thread, so they take no more rows than this.</summary>
    private const int MostRowsInBands = 10_000;

    // By scenario, how many ensembles the earlier ones have.
    private readonly long[] ensemblesBefore;
    private readonly long bandedEnsembles;
    private readonly ParameterSets? table;

    public RunLayout(Plan plan)
    {
        table = plan.Job.Simulation!.Table;
        RunsOfPoint = plan.Model.IsRandom ? plan.Job.Random!.Runs : 1;
        ensemblesBefore = new long[plan.Regions.Count];
        foreach (var scenario in plan.Regions)
        {
            ensemblesBefore[scenario.Index] = Points / Rows;
            Points += scenario.Grid.Combinations;
        }

        HasEnsembles = plan.Model.IsRandom || table is not null;
        Bands = new(plan.Model, plan.Regions[0].Inputs.Rows + 1);
        BandValues = HasEnsembles ? Bands.Length : 0;
        bandedEnsembles = HasEnsembles ? Math.Min(Bands.Points, Points / Rows) : 0;
        Batches = new(RunsOfEnsemble, (long)Math.Min(RunsOfEnsemble, BatchSize(plan)));
        Summaries = new(plan, (int)(MostFinalValues / Runs));
    }

    /// <summary>Over all scenarios and rows, with those that break a bound.</summary>
    public long Points { get; }

    public long Runs => Points * RunsOfPoint;

    public int RunsOfPoint { get; }

    /// <summary>Those of the table, or 1.</summary>
    public int Rows => table?.Rows ?? 1;

    public bool HasEnsembles { get; }

    public int RunsOfEnsemble => Rows * RunsOfPoint;

    /// <summary>Of one ensemble's runs.</summary>
    public Cut Batches { get; }

    public Summaries Summaries { get; }

    public BandTable Bands { get; }

    /// <summary>How many numbers the bands of one ensemble have.</summary>
    public long BandValues { get; }

    public long EnsemblesOf(RegionPlan scenario) => scenario.Grid.Combinations / Rows;

    /// <summary>How many of a scenario's ensembles have bands, from its first on.</summary>
    public long BandedEnsembles(RegionPlan scenario) =>
        Math.Clamp(bandedEnsembles - ensemblesBefore[scenario.Index], 0, EnsemblesOf(scenario));

    /// <summary>The ids of a batch's runs. They are scattered over a table, so that the bands are fair to one that is sorted.</summary>
    public long[] RunsIn(long ensemble, long batch)
    {
        var order = new ScatteredOrder(RunsOfEnsemble);
        var (first, count) = Batches[batch];
        var ids = new long[count];
        for (var i = 0; i < count; i++)
        {
            ids[i] = ensemble * RunsOfEnsemble + (table is null ? first + i : order[first + i]);
        }

        return ids;
    }

    /// <summary>Starts an ensemble's first batch, of a model without draws. Each part has a pool of its own, as all run at once.</summary>
    public IRuns StartFirstBatch(RegionPlan scenario, long ensemble, SimdWidth width)
    {
        var parts = RunsIn(ensemble, batch: 0).Select(scenario.Grid.ValuesOf).Chunk(CompiledModel.MaxLanes);
        return new JoinedRuns([.. parts.Select(points => DeterministicRunsOf(scenario, new(width)).Start(points))]);
    }

    public DeterministicRuns DeterministicRunsOf(RegionPlan scenario, SimulatorPool pool) =>
        new(pool, Summaries, scenario.Kernels, scenario.Inputs, scenario.Grid.Combinations);

    public TableRow? RowOf(long point) => table?[(int)(point % Rows)];

    /// <summary>Such as <c>tested (z = 0.25), row 7</c>.</summary>
    public string NameOf(RegionPlan scenario, long point) =>
        Run.NameOf(scenario.Name, scenario.Grid.Describe(point)) + (RowOf(point) is { } row ? $", {row.Name}" : "");

    private double BatchSize(Plan plan)
    {
        var series = plan.Model.Series.Count;
        var runs = plan.Model.IsRandom
            ? BatchWork / Math.Max(1, plan.Regions[0].Steps) / series
            : Math.Min(MostRowsInBands, 2 * BatchWork / (plan.Regions[0].Inputs.Rows + 1) / series / Math.Max(1, bandedEnsembles));
        return Math.Min(Math.Max(RunsForBands, runs), Math.Max(LeastBatchRuns, MostBatchValues / series));
    }
}
