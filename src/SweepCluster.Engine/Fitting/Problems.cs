using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

/// <summary>A plan's problems, one for each group of regions. A problem's tiles and tally are those of its first region.</summary>
internal sealed class Problems(Plan plan)
{
    /// <summary>A small problem takes milliseconds, so a range may hold many.</summary>
    public const int RegionsPerRange = 32;

    private readonly FitProblem?[] byFirst =
        [.. plan.Regions.Select(region => plan.Groups[region.Index].First == region ? new FitProblem(plan.Groups[region.Index]) : null)];

    /// <summary>Roughly what one step of the optimiser costs, worked out without compiling anything.</summary>
    public static double StepCycles(FitProblem problem) => problem.Members.Sum(member =>
    {
        var kernels = member.Free.Kernels;
        var steps = kernels.Timeline.IsAdaptive ? 2 * member.Steps + 30 : member.Steps;
        double parameters = Math.Max(1, member.Free.Parameters.Count);
        return 20_000 + 0.5 * parameters * steps * kernels.StepNodes + member.Scale.Observations * (100 + parameters * parameters);
    });

    /// <summary>How many fits to run side by side, so that their slopes fill the lanes.</summary>
    public static int FitsInBatch(FitProblem problem) => problem.IsLarge ? 1 : Math.Clamp(48 / problem.Widest, 1, 16);

    /// <summary>Null unless the region is the first of its group.</summary>
    public FitProblem? LedBy(RegionPlan region) => byFirst[region.Index];

    public FitProblem Of(RegionPlan region) => byFirst[plan.Groups[region.Index].First.Index]!;
}
