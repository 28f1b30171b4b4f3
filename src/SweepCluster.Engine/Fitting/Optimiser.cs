using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// Descends in the smooth parameters. Those that have no gradient take turns at a compass search, with the others refitted after each jump.
/// </summary>
internal static class Optimiser
{
    /// <summary>The shortest jump of a parameter that may take any value, as a share of its range.</summary>
    private const double FinestJump = 1.0 / 2048;

    private const int MostCycles = 5;
    private const int MostJumps = 60;

    public static double FinestJumpOf(FreeParameter parameter) => parameter.Listed is null ? FinestJump : parameter.PositionOfRank(1);

    public static async Task<Fit> Run(JointObjective objective, Fit start, Effort effort)
    {
        var problem = objective.Problem;
        var fit = await Descent.Run(objective, start, effort);

        // The members of a large group make their own jumps when they are fitted alone.
        int[] stepped =
        [
            .. Enumerable.Range(0, problem.IsLarge ? problem.Common : problem.Parameters.Length)
                .Where(place => problem.IsStepped[place] && !objective.Held.Contains(place)),
        ];

        // It ends once every one of them has had a turn since the last gain.
        var beforeJumps = fit;
        for (int turn = 0, settled = 0; fit.IsPossible && settled < stepped.Length && turn < MostCycles * stepped.Length; turn++)
        {
            var jumped = await Jump(objective, fit, stepped[turn % stepped.Length], effort.IsWarm || turn >= stepped.Length);
            settled = ReferenceEquals(jumped, fit) ? settled + 1 : 1;
            fit = jumped;
        }

        return ReferenceEquals(fit, beforeJumps) || effort == Effort.Refit
            ? fit
            : await Descent.Run(objective, fit, effort with { IsWarm = true });
    }

    /// <summary>Tries both sides with ever shorter jumps, and moves whenever one is better.</summary>
    private static async Task<Fit> Jump(JointObjective objective, Fit fit, int place, bool isWarm)
    {
        var parameter = objective.Problem.Parameters[place];
        var finest = FinestJumpOf(parameter);
        var length = Math.Max(finest, isWarm ? 1.0 / 32 : 1.0 / 4);

        async Task<Fit> JumpTo(double position)
        {
            double[] next = [.. fit.Position];
            next[place] = position;
            return await Descent.Run(objective, await objective.EvaluateOnce(next, withSlopes: true), Effort.Refit);
        }

        var cameFrom = double.NaN;
        for (var jump = 0; jump < MostJumps; jump++)
        {
            var here = fit.Position[place];
            double[] sides = [parameter.Nearest(here - length), parameter.Nearest(here + length)];
            var tried = await Batcher.All(sides.Where(side => side != here && side != cameFrom).Select(JumpTo));
            var cost = objective.CostOf(fit);
            var tolerance = Effort.Refit.Tolerance * objective.Problem.OneSigmaRise(fit.Loss);
            var isLevel = tried.Length == 2 && tried.All(side => objective.CostOf(side) <= cost + tolerance);
            if (tried.MinBy(objective.CostOf) is { } best && objective.CostOf(best) < cost - tolerance)
            {
                cameFrom = here;
                fit = best;
            }
            else if (length <= finest || isLevel)
            {
                break;
            }
            else
            {
                length = Math.Max(finest, length / 2);
            }
        }

        return fit;
    }
}
