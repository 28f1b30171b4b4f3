using Google.Protobuf;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// One wave of the optimiser's starts. A tile is a start. After the first wave there is work only where the starts so far disagree.
/// </summary>
internal sealed class StartsPhase(Plan plan, Problems problems, int wave) : IPhase
{
    /// <summary>The share of the starts that must have reached the best for the search to end.</summary>
    private const double Agreement = 0.4;

    /// <summary>Every other hop begins at the best optimum, and the rest at one of this many.</summary>
    private const int OptimaToHopFrom = 6;

    public string Name => "estimate";

    public int RegionsPerRange => Problems.RegionsPerRange;

    public long Tiles(RegionPlan region) => problems.LedBy(region) is { } problem ? StartsOf(problem) : 0;

    public int BatchSize(RegionPlan region) => Problems.FitsInBatch(problems.Of(region));

    public double Cycles(RegionPlan region) => problems.LedBy(region) is { } problem
        ? (wave == 0 ? 1 : 0.5) * StartsOf(problem) * StartCounts.UsualSteps(problem) * Problems.StepCycles(problem)
        : 0;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var problem = problems.LedBy(region)!;
        if (wave == 0)
        {
            var seeds = GridPoints.Of(problem, tallies, stretches: 4).Take(Math.Max(1, StartsOf(problem) * 3 / 4)).ToList();
            return new EstimateBrief
            {
                HasWork = seeds.Count > 0 || problem.LeavesGrid,
                Points = { seeds.Select(position => new OptimumMessage { Position = { position } }) },
            };
        }

        var tally = tallies[region.Index].Part<EstimateTally>();
        var optima = tally.Distinct(optimum => optimum.Round == 0 && optimum.Wave < wave).Take(OptimaToHopFrom).ToList();
        var losses = wave == 1 ? tally.FirstLosses : tally.StartLosses;
        var isSettled = optima.Count > 0 && problem.Reaching(optima[0].Loss, losses) >= Agreement * losses.Count;
        return wave < StartCounts.FirstHops
            ? new EstimateBrief { HasWork = !isSettled }
            : new EstimateBrief { HasWork = !isSettled && optima.Count > 0, Points = { optima } };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var known = EstimateBrief.Parser.Read(brief.Memory);
        var problem = problems.LedBy(region)!;
        var objective = new JointObjective(problem, new(pool));
        var random = RandomStream.For(plan.Job.Optimiser.Seed, region.Name, Purpose.Starts);

        async Task<EstimateMessage> RunTile(int number, Checkpoint checkpoint)
        {
            var source = wave == 0 ? random.Branch(number) : random.Branch(-wave).Branch(number);
            var start = new Start(objective with { Checkpoint = checkpoint }, source, takesBestDraw: number % 2 == 1);
            var fit = wave < StartCounts.FirstHops
                ? await start.Run(number < known.Points.Count ? [.. known.Points[number].Position] : null)
                : await start.Hop([.. known.Points[number % 2 == 0 ? 0 : number / 2 % known.Points.Count].Position]);

            // Every NaN is stored with the same bits.
            var loss = double.IsNaN(fit.Loss) ? double.NaN : fit.Loss;
            return new()
            {
                FirstLosses = { wave == 0 ? [loss] : [] },
                LaterLosses = { wave == 1 ? [loss] : [] },
                Optima = { fit.IsPossible ? [EstimateTally.Describe(fit, round: 0, wave)] : [] },
            };
        }

        return known.HasWork ? new EstimateWork(objective.Batcher, RunTile) : null;
    }

    private int StartsOf(FitProblem problem) => StartCounts.Of(problem, plan.Job.Optimiser, wave);
}
