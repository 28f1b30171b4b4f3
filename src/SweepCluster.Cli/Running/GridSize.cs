using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cli.Running;

/// <summary>The size of a fit, in the same figure at the start of a run and at its end.</summary>
internal static class GridSize
{
    /// <summary>Words to follow "Fitting a model to some regions".</summary>
    public static string AtStart(Sweep sweep)
    {
        var estimated = Numbers.Estimated(sweep.Job);
        return (HasAxes(sweep), sweep.Job.Estimate.Count > 0) switch
        {
            (true, true) => $", on a grid of {Points(sweep)} and with {estimated} to estimate",
            (true, false) => $", on a grid of {Points(sweep)}",
            (false, true) => $", with {estimated} to estimate",
            (false, false) => ", with every parameter fixed",
        };
    }

    /// <summary>Words to follow "Done in 3 s". How many points keep the bounds is known only after the search.</summary>
    public static string AtEnd(Sweep sweep, long kept)
    {
        if (!HasAxes(sweep))
        {
            return "";
        }

        var within = kept == Combinations(sweep) ? "" : $", of which {Numbers.Large(kept)} keep the model's bounds";
        return $": {Points(sweep)}{within}";
    }

    private static bool HasAxes(Sweep sweep) => sweep.Grids.Any(grid => grid.Axes.Count > 0);

    private static long Combinations(Sweep sweep) => sweep.Grids.Sum(grid => grid.Combinations);

    private static string Points(Sweep sweep) => $"{Numbers.Large(Combinations(sweep))} points";
}
