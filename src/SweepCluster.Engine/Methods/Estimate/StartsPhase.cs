using Google.Protobuf;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Runs the optimiser from the best points of the grid and from random ones. A tile is some starts, side by side in lanes.</summary>
internal sealed class StartsPhase(Plan plan, Problems problems) : IPhase
{
    /// <summary>The search has already been everywhere, so a grid needs few starts.</summary>
    private const int StartsForGrid = 8;

    /// <summary>Roughly the cycles that the usual number of starts may take. A costly problem gets fewer.</summary>
    private const double Budget = 1e11;

    private const int UsualSteps = 40;

    public string Name => "estimate";

    public int RegionsPerRange => Problems.RegionsPerRange;

    public long Tiles(RegionPlan region) => problems.LedBy(region) is { } problem ? StartsOf(problem).Pieces : 0;

    public double Cycles(RegionPlan region) =>
        problems.LedBy(region) is { } problem ? StartsOf(problem).Count * UsualSteps * Problems.StepCycles(problem) : 0;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var problem = problems.LedBy(region)!;
        var hasGridFit = problem.Members.All(member => tallies[member.Index].Profiles is not null);
        var seeds = hasGridFit ? Seeds(problem, tallies).Take(Math.Max(1, (int)StartsOf(problem).Count * 3 / 4)) : [];
        return new EstimateBrief
        {
            HasWork = hasGridFit || LeavesGrid(problem),
            Points = { seeds.Select(position => new OptimumMessage { Position = { position } }) },
        };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var known = EstimateBrief.Parser.Read(brief.Memory);
        var problem = problems.LedBy(region)!;
        var objective = new Objective(problem, new(pool));
        var random = RandomStream.For(plan.Job.Optimiser.Seed, region.Name, Purpose.Starts);

        Task<Fit> Run(int number) => new Start(objective, random.Branch(number), isPicky: number % 2 == 1)
            .Run(number < known.Points.Count ? [.. known.Points[number].Position] : null);

        EstimateMessage RunTile(long tile)
        {
            var starts = StartsOf(problem)[tile];
            var fits = objective.Batcher.Run(() => Batcher.All(Enumerable.Range((int)starts.First, starts.Count).Select(Run)));
            return new()
            {
                StartLosses = { fits.Select(fit => double.IsNaN(fit.Loss) ? double.NaN : fit.Loss) },
                Optima = { fits.Where(fit => fit.IsPossible).Select(fit => EstimateTally.Describe(fit, round: 0)) },
            };
        }

        return known.HasWork ? new EstimateWork(RunTile) : null;
    }

    private static bool LeavesGrid(FitProblem problem) => problem.Members.Any(member => member.Free.Parameters.Count > member.Grid.Axes.Count);

    /// <summary>The best point of the grid, and then the best in each stretch of each axis.</summary>
    private static IEnumerable<double[]> Seeds(FitProblem problem, IReadOnlyList<RegionTally> tallies)
    {
        var best = new double[problem.Parameters.Length];
        foreach (var (i, member) in problem.Members.Index())
        {
            problem.Put(i, member.Free.PositionOf(member.FreePointAt(tallies[member.Index].Profiles!.PointOf(0))), best);
        }

        if (problem.Members is not [var region])
        {
            return [best];
        }

        var profiles = tallies[region.Index].Profiles!;
        var points = Enumerable.Range(0, region.Grid.Axes.Count)
            .SelectMany(axis => BestOfStretches(region.Grid, profiles, axis).Index())
            .OrderBy(ranked => ranked.Index)
            .Select(ranked => profiles.PointOf(ranked.Item));
        return points.Prepend(profiles.PointOf(0)).Distinct().Select(point => region.Free.PositionOf(region.FreePointAt(point)));
    }

    /// <summary>The best profile entry in each quarter of an axis, the best first.</summary>
    private static IEnumerable<int> BestOfStretches(Grid grid, Minima profiles, int axis) => grid.Rising(axis)
        .Select(index => grid.FirstEntries[axis] + index)
        .Chunk((grid.Values[axis].Length + 3) / 4)
        .Select(entries => entries.MinBy(entry => profiles.Losses[entry]))
        .Where(profiles.Has)
        .OrderBy(entry => profiles.Losses[entry]);

    public Cut StartsOf(FitProblem problem)
    {
        var widest = Math.Max(1, problem.Places.Max(places => places.Length));
        return new(CountOf(problem, widest), Math.Clamp(64 / widest / (problem.IsLarge ? 4 : 1), 1, 16));
    }

    private int CountOf(FitProblem problem, int widest)
    {
        if (problem.Members.Count == 1 && Array.TrueForAll(problem.Parameters, parameter => parameter.Listed is not null))
        {
            return 1;
        }

        if (plan.Job.Optimiser.Starts is { } starts)
        {
            return starts;
        }

        if (!LeavesGrid(problem))
        {
            return StartsForGrid;
        }

        var affordable = Budget / ((UsualSteps + 3 * widest) * Problems.StepCycles(problem));
        var wanted = problem.IsLarge ? 16 : Math.Clamp(widest * widest * 2, 32, 512);
        return (int)Math.Clamp(affordable, 8, wanted);
    }
}
