using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

/// <summary>One start of the optimiser, from a given point or a random one, to the optimum that it leads to.</summary>
/// <param name="takesBestDraw">Whether it takes the best of some draws, which suits wide ranges, or the first, which explores more.</param>
internal sealed class Start(JointObjective objective, RandomStream random, bool takesBestDraw)
{
    private const int DrawsAtOnce = 8;
    private const int MostBatches = 12;
    private const int MostRetries = 3;

    private readonly FitProblem problem = objective.Problem;

    public async Task<Fit> Run(double[]? given)
    {
        var fit = given is null ? null : await objective.EvaluateOnce(given, withSlopes: true);
        if (fit is not { IsPossible: true })
        {
            fit = problem.Members.Count == 1 ? await Draw(objective, new double[problem.Parameters.Length], random) : await DrawJointly();
        }

        fit = await Optimiser.Run(objective, fit, Effort.FromAfar(problem));

        // Among many members, some are bound to end in a poor optimum of their own. They get new starts, with the rest held.
        for (var retry = 0; retry < MostRetries && fit.IsPossible && problem.Common < problem.Parameters.Length; retry++)
        {
            var refitted = await RefitMembers(fit.Position, await objective.WithSlopes(fit), random.Branch(-1 - retry));
            var mixed = await objective.EvaluateOnce(refitted, withSlopes: true);
            if (!(mixed.Loss < fit.Loss - 0.1 * problem.OneSigmaRise(fit.Loss)))
            {
                break;
            }

            fit = await Optimiser.Run(objective, mixed, Effort.Polish(problem));
        }

        return fit;
    }

    /// <summary>Basin hopping: a few of an optimum's parameters are drawn anew. The others are often right, and hard to find.</summary>
    public async Task<Fit> Hop(double[] optimum)
    {
        var source = random.Branch(-MostRetries - 1);
        var redrawn = 1 + source.Next(Math.Min(optimum.Length - 1, 3 + optimum.Length / 8));
        int[] held = [.. Enumerable.Range(0, optimum.Length).OrderBy(_ => source.Next()).Skip(redrawn)];
        return await Run((await Draw(objective with { Held = held }, optimum, source)).Position);
    }

    /// <summary>A random point with a finite loss, if one can be found.</summary>
    /// <param name="held">Gives the positions of the parameters that are held.</param>
    private async Task<Fit> Draw(JointObjective within, double[] held, RandomStream source)
    {
        double PositionOf(FreeParameter one, int place) => within.Held.Contains(place) ? held[place] : one.Nearest(source.NextDouble());
        double[] Next() => [.. within.Problem.Parameters.Select(PositionOf)];

        var drawn = new List<Fit>();
        for (var batch = 0; batch < MostBatches && !drawn.Exists(fit => fit.IsPossible); batch++)
        {
            var draws = Enumerable.Range(0, DrawsAtOnce).Select(_ => within.EvaluateOnce(Next(), withSlopes: false));
            drawn.AddRange(await Batcher.All(draws));
        }

        var possible = drawn.FindAll(fit => fit.IsPossible);
        if (possible.Count == 0)
        {
            return drawn.Find(fit => double.IsInfinity(fit.Loss)) ?? drawn[0];
        }

        return takesBestDraw ? possible.MinBy(fit => fit.Loss)! : possible[0];
    }

    /// <summary>Draws the shared parameters so that they suit the first member, and then fits each member's own.</summary>
    private async Task<Fit> DrawJointly()
    {
        for (var attempt = 1; ; attempt++)
        {
            var source = random.Branch(attempt);
            var position = Array.ConvertAll(problem.Parameters, parameter => parameter.Nearest(source.NextDouble()));
            var first = await Draw(objective with { Problem = problem.Alone(0) }, position, source.Branch(-1));
            problem.Put(0, first.Position, position);
            var fit = await objective.EvaluateOnce(await RefitMembers(position, null, source), withSlopes: true);
            if (fit.IsPossible || attempt == MostBatches)
            {
                return fit;
            }
        }
    }

    /// <summary>The position with each member's own parameters fitted from a new draw, wherever that beats the known fit.</summary>
    private async Task<double[]> RefitMembers(double[] position, Fit? known, RandomStream source)
    {
        async Task<Fit> Refit(int member)
        {
            var places = problem.Places[member];
            var alone = objective with
            {
                Problem = problem.Alone(member),
                Held = [.. Enumerable.Range(0, places.Length).Where(axis => places[axis] < problem.Common)],
            };
            var drawn = await Draw(alone, problem.PositionOf(member, position), source.Branch(member));
            return await Optimiser.Run(alone, drawn, Effort.Refit with { IsWarm = false });
        }

        int[] members =
        [
            .. Enumerable.Range(0, problem.Members.Count).Where(member => problem.Places[member].Any(place => place >= problem.Common)),
        ];
        double[] mixed = [.. position];
        foreach (var (member, fit) in members.Zip(await Batcher.All(members.Select(Refit))))
        {
            if (known is null || fit.Loss < known.Parts[member].Loss)
            {
                problem.Put(member, fit.Position, mixed);
            }
        }

        return mixed;
    }
}
