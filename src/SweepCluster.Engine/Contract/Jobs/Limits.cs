namespace SweepCluster.Engine.Jobs;

/// <summary>The largest job that is accepted. Each limit is far above real use.</summary>
public static class Limits
{
    public const int NameLength = 200;
    public const int TextLength = 2_000;
    public const int FormulaLength = 20_000;
    public const int FormulaDepth = 100;

    /// <summary>Parameters, inputs, lets, states and outputs together, with each element of an array.</summary>
    public const int ModelNames = 300_000;

    /// <summary>Operations in all of a model's formulas together, with arrays and sums written out.</summary>
    public const int ModelOperations = 1_000_000;

    /// <summary>Names in a chain in which the formula of each has the next.</summary>
    public const int NameChain = 1_000;

    public const int Indices = 50;

    /// <summary>Groups of one index.</summary>
    public const int Groups = 2_000;

    /// <summary>Indices of one array.</summary>
    public const int ArrayIndices = 3;

    /// <summary>With two values on each, more would pass <see cref="Points"/>.</summary>
    public const int Axes = 49;
    public const int AxisValues = 1_000_000;

    /// <summary>Grid points over all regions.</summary>
    public const long Points = 1_000_000_000_000_000;

    /// <summary>Values of all axes of all regions together, each of which has a profile entry.</summary>
    public const int ProfileEntries = 20_000_000;

    public const int Regions = 20_000;

    /// <summary>A model's parameters, times the regions or scenarios.</summary>
    public const int ParameterValues = 20_000_000;

    public const int Days = 20_000;

    /// <summary>Integration steps in one simulation.</summary>
    public const int Steps = 200_000;

    /// <summary>Numbers in the tables of one simulation: its steps, times the parts of its formulas that depend on time alone.</summary>
    public const int TableValues = 30_000_000;

    public const int Replicates = 100_000;

    /// <summary>A region's replicates times its blocks.</summary>
    public const int Signs = 20_000_000;

    public const int Permutations = 1_000_000;
    public const int Chains = 1_024;
    public const int BurnIn = 10_000_000;
    public const int Thin = 10_000;

    /// <summary>Samples of Markov chains, or replicates, over all regions.</summary>
    public const int Samples = 5_000_000;

    public const int Projections = 50;

    /// <summary>Of a forecast, in a series' own steps.</summary>
    public const int Horizon = 366;

    /// <summary>The horizon times the series of one region.</summary>
    public const int ForecastSteps = 2_000;

    /// <summary>Of each step of a forecast.</summary>
    public const int Quantiles = 999;

    /// <summary>Sampled paths that are kept of each forecast.</summary>
    public const int ForecastPaths = 1_000;

    /// <summary>Quantiles and sampled counts from one origin, over all regions, series and steps.</summary>
    public const int ForecastValues = 10_000_000;

    /// <summary>Of a back-test, the skipped ones included.</summary>
    public const int Origins = 1_000;

    /// <summary>Parameters that are swept, estimated or sampled in one region, its shared ones included.</summary>
    public const int FreeParameters = 300;

    /// <summary>The same in a job with named priors.</summary>
    public const int SampledParameters = 2_000;

    public const int Starts = 100_000;

    /// <summary>Series of a job, and also a region's series counted once for each repeat of a time.</summary>
    public const int Series = 1_000;

    /// <summary>Measurements of one region.</summary>
    public const int Measurements = 1_000_000;

    public const int Events = 200;

    /// <summary>Uses of <c>delayed</c> in a model that differ from each other, with each element of an array.</summary>
    public const int Delays = 300;

    /// <summary>The longest delay in discrete time.</summary>
    public const int DelaySteps = 1_000;

    /// <summary>The steps that all of a discrete model's delays remember together.</summary>
    public const int DelayValues = 20_000;

    /// <summary>Delays of a discrete model that feed each other with no state in between.</summary>
    public const int DelaysInCycle = 32;

    /// <summary>Rows of a matrix whose largest eigenvalue changes during a simulation.</summary>
    public const int ChangingMatrixRows = 20;

    public const int Particles = 1_000_000;

    /// <summary>Filters behind a reported loss.</summary>
    public const int Repeats = 10_000;

    /// <summary>Runs of a simulation, over all scenarios.</summary>
    public const int Runs = 1_000_000;

    /// <summary>Points of a sensitivity analysis, each of which takes several runs.</summary>
    public const int DesignSamples = 100_000_000;

    /// <summary>Each takes two dimensions of the Sobol sequence.</summary>
    public const int UncertainParameters = 256;

    /// <summary>Numbers in all the kept trajectories of a simulation.</summary>
    public const int TrajectoryValues = 20_000_000;

    public const int JobBytes = 128 << 20;
}
