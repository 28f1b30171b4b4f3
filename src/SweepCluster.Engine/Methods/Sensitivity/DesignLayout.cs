using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>How the points of a design are numbered and cut into blocks, and what is kept of them. It depends on the job alone.</summary>
/// <remarks>
/// The points are dealt out to the replicates in turn. A <i>group</i> is one replicate at one point of a scenario's grid, and its points
/// are cut into blocks. A block is always computed whole, so its sums have the same digits in any tile.
/// </remarks>
internal sealed class DesignLayout
{
    /// <summary>Over all analyses, in sums and in the least of samples. A job that would have more analyses fewer outputs.</summary>
    public const int MostValues = 20_000_000;

    /// <summary>With more, each is less even, and the intervals are wider. With fewer, their widths vary much by chance.</summary>
    private const int UsualReplicates = 16;

    /// <summary>Runs × steps × states and outputs, which take a hundredth of a second or two.</summary>
    private const double BlockWork = 2e7;

    private const int MostBlockPoints = 256;

    /// <summary>Fewer would leave lanes idle.</summary>
    private const int LeastBlockRuns = 48;

    private const int LeastSample = 256;
    private const int MostSample = 4_096;

    /// <summary>The samples are made smaller where all together would have more parameters and summaries than this.</summary>
    private const int SampleValues = 4_000_000;

    public DesignLayout(Plan plan)
    {
        Options = plan.Job.Sensitivity!;
        Inputs = Options.Parameters.Count + (plan.Model.IsRandom ? 1 : 0);
        Replicates = Math.Min(UsualReplicates, Options.Samples);
        Analyses = plan.Regions.Sum(scenario => scenario.Grid.Combinations);
        WorkOfRun = (double)Math.Max(1, plan.Regions[0].Steps) * plan.Model.Series.Count;

        // A block cannot pause, so with adaptive steps it must stay within a second or two even if its runs take all that they may.
        var inputs = plan.Regions[0].Inputs;
        var stiffWork = inputs.Timeline.IsAdaptive ? inputs.StepLimit / 100.0 * plan.Model.Series.Count : 0;
        var blockRuns = Math.Max(LeastBlockRuns, BlockWork / Math.Max(WorkOfRun, stiffWork));
        var longest = (Options.Samples + Replicates - 1) / Replicates;
        Blocks = Cut.Evenly(longest, Math.Min(blockRuns / RunsOfPoint, MostBlockPoints));

        var mostSummaries = MostValues / Analyses / (Replicates * IndexSums.LengthFor(Inputs) + LeastSample);
        MostFinals = (int)mostSummaries - Summaries.OfRoles * (plan.Model.IsRandom ? 2 : 1);
        Summaries = new(plan, Math.Max(0, MostFinals));
        var fitting = SampleValues / Analyses / (Summaries.All.Count + Inputs);
        SampleSize = (int)Math.Min(Options.Samples, Math.Clamp(fitting, LeastSample, MostSample));
        Bands = new(plan.Model, inputs.Rows + 1);
    }

    public SensitivityOptions Options { get; }

    /// <summary>A branch from 0 on scrambles the replicate of that number, and branch -1 is for the draws of a random model.</summary>
    public RandomStream Stream => new((ulong)Options.Seed);

    /// <summary>The uncertain parameters, and after them the random numbers of a random model.</summary>
    public int Inputs { get; }

    public int RunsOfPoint => Inputs + 2;

    public int Replicates { get; }

    /// <summary>The points of all scenarios' grids, with those that break a bound.</summary>
    public long Analyses { get; }

    /// <summary>Its steps times its states and outputs.</summary>
    public double WorkOfRun { get; }

    /// <summary>Of the places in one replicate. Some replicates lack the last place.</summary>
    public Cut Blocks { get; }

    /// <summary>How many outputs' last values there is room for. It may be below 0.</summary>
    public int MostFinals { get; }

    public Summaries Summaries { get; }

    /// <summary>How many points keep the summaries of their first run, from the first on.</summary>
    public int SampleSize { get; }

    public BandTable Bands { get; }

    public long GroupsOf(RegionPlan scenario) => scenario.Grid.Combinations * Replicates;

    /// <summary>The numbers of a block's points in the design.</summary>
    public int[] PointsOf(int replicate, long block) =>
    [
        .. Enumerable.Range((int)Blocks[block].First, Blocks[block].Count)
            .Select(place => place * Replicates + replicate)
            .Where(point => point < Options.Samples),
    ];
}
