using Google.Protobuf;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>Runs the runs that its briefs ask for, one after another. They pause between any two filters.</summary>
/// <param name="random">That of the wave.</param>
/// <param name="wrap">Puts runs in the field of the tally that the phase writes.</param>
internal sealed class IteratedWork(
    IteratedProblem group, int wave, RandomStream random, SimulatorPool pool, Func<List<RunMessage>, IMessage> wrap) : IWork
{
    /// <summary>A tile's progress counts the optimiser's steps, and from here on its filters.</summary>
    private const long FirstFilter = 1L << 40;

    /// <summary>The first steps from a known point, and from a random one, as shares of the ranges.</summary>
    private const double NearSteps = 0.04;
    private const double FarSteps = 0.1;

    private const int Draws = 8;
    private const int MostAttempts = 400;

    /// <summary>The optimiser's rounds before its first pause. Going on from a checkpoint repeats one or two.</summary>
    private const int LeastRounds = 8;

    private readonly Swarm swarm = new(pool.Width);
    private IteratedBrief known = new();
    private List<RunMessage> finished = [];

    public void Begin(ByteString brief) => (known, finished) = (IteratedBrief.Parser.Read(brief.Memory), []);

    public void Run(TileBatch batch)
    {
        if (known.Tasks.FirstOrDefault(one => one.Number == batch.Tiles.First) is not { } task)
        {
            return;
        }

        var held = task.HasTarget ? group.Axes[task.Target] : null;
        var source = random.Branch(task.Number);
        var run = new IteratedFilter(held?.Space ?? group.Whole, task, held, swarm, source);
        if (batch.Progress[0].Steps >= FirstFilter)
        {
            run.Restore(IteratedProgressMessage.Parser.Read(batch.Progress[0].State.Memory));
        }
        else if (!Begin(run, task, batch, source.Branch(-1)))
        {
            return;
        }

        while (!run.IsOver)
        {
            run.Advance();
            if (!run.IsOver && batch.ShouldPause())
            {
                batch.Pause([new(FirstFilter + run.Done, run.Save())]);
                return;
            }
        }

        finished.Add(run.Finish(wave));
    }

    public IMessage Collect() => wrap(finished);

    /// <summary>Returns false if the tile has paused first.</summary>
    private bool Begin(IteratedFilter run, RunTaskMessage task, TileBatch batch, RandomStream source)
    {
        var space = group.Whole;
        double[]? start = task.Point.Count > 0 ? [.. task.Point] : null;
        if (task.Origin == RunTaskMessage.Types.Origin.Means)
        {
            if (FitMeans(start, batch, source.Branch(-1)) is not { } fit)
            {
                return false;
            }

            start = fit.IsPossible ? space.PointOf(fit.Position) : null;
        }

        var steps = task.Steps.Count > 0
            ? Perturbations.Unpack(task.Steps)
            : Perturbations.Independent(space, start is null ? FarSteps : NearSteps);
        run.Begin(start ?? Draw(task, source), steps);
        return true;
    }

    /// <summary>Returns null if the tile has paused first.</summary>
    private Fit? FitMeans(double[]? given, TileBatch batch, RandomStream source)
    {
        var (checkpoint, batcher) = (new Checkpoint(batch.Progress[0]), new Batcher(pool));
        var start = new Start(new(group.Whole.Problem, batcher) { Checkpoint = checkpoint }, source, takesBestDraw: true);
        var rounds = 0;
        var task = batcher.RunUntil(
            () => ++rounds > LeastRounds && checkpoint.Steps > batch.Progress[0].Steps && batch.ShouldPause(),
            () => start.Run(given is null ? null : group.Whole.PositionOf(given)));
        if (task.IsCompleted)
        {
            return task.GetAwaiter().GetResult();
        }

        batch.Pause([checkpoint.Save()]);
        return null;
    }

    /// <summary>
    /// The best of a few random points, by small filters of one member. In much of the ranges an epidemic dies out at once, and there the
    /// likelihood has no slope to climb. The other members begin where that one does.
    /// </summary>
    private double[] Draw(RunTaskMessage task, RandomStream source)
    {
        var (space, problem) = (group.Whole, group.Whole.Problem);
        var member = task.Number / 2 % space.Members;
        double[] Next(int attempt) =>
            space.PointOf(Array.ConvertAll(problem.Parameters, parameter => source.Branch(attempt).Branch(parameter.Index).NextDouble()));

        var possible = Enumerable.Range(0, MostAttempts).Select(Next).Where(space.KeepsBounds).Take(Draws).DefaultIfEmpty(Next(0));
        var particles = Math.Max(1, task.Particles / 2);
        return possible.MinBy(point => swarm.LossAt(problem.Members[member], space.ValuesOf(member, point), particles, source))!;
    }
}
