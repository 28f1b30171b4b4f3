using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>How many starts a problem gets in each wave. It depends on the job alone, since it numbers the tiles.</summary>
/// <remarks>
/// Waves 0 and 1 are independent starts. The later ones hop: they begin at a known optimum with a few parameters drawn anew.
/// </remarks>
internal static class StartCounts
{
    public const int FirstHops = 2;
    public const int Waves = 4;

    /// <summary>The search has already been everywhere, so a grid needs few starts.</summary>
    private const int ForGrid = 8;

    private const int InFirstWave = 32;

    /// <summary>Roughly the cycles that the usual number of starts may take. A costly problem gets fewer.</summary>
    private const double Budget = 5e10;

    /// <summary>About how many steps of the optimiser a start takes.</summary>
    public static int UsualSteps(FitProblem problem) => 40 + 3 * problem.Widest;

    public static int Of(FitProblem problem, OptimiserOptions options, int wave)
    {
        var all = Independent(problem, options);
        var first = options.Starts is null ? Math.Min(all, InFirstWave) : all;
        var mayHop = problem.LeavesGrid && !problem.IsLarge && problem.Parameters.Length > 1;
        return wave switch
        {
            0 => first,
            1 => all - first,
            _ => mayHop ? all / 3 : 0,
        };
    }

    public static int Independent(FitProblem problem, OptimiserOptions options)
    {
        if (problem.Members.Count == 1 && Array.TrueForAll(problem.Parameters, parameter => parameter.Listed is not null))
        {
            return 1;
        }

        if (options.Starts is not null || !problem.LeavesGrid)
        {
            return options.Starts ?? ForGrid;
        }

        var affordable = Budget / (UsualSteps(problem) * Problems.StepCycles(problem));
        var wanted = problem.IsLarge ? 16 : Math.Clamp(2 * problem.Widest * problem.Widest, InFirstWave, 384);
        return (int)Math.Clamp(affordable, 12, wanted);
    }
}
