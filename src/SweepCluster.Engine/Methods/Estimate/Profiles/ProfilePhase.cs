using Google.Protobuf;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// One round of profiles. A tile is one side of a parameter's profile, the low one first. After the first round there is work only
/// where the round before found a better fit than the estimate, which then takes its place.
/// </summary>
/// <param name="round">From 1.</param>
internal sealed class ProfilePhase(Plan plan, Problems problems, int round) : IPhase
{
    public const int MostRounds = 3;

    /// <summary>About how many steps of the optimiser a profile takes.</summary>
    private const int UsualSteps = 60;

    private const int RivalsOfAxis = 12;

    public string Name => "intervals";

    public int RegionsPerRange => round == 1 ? Problems.RegionsPerRange : 32 * Problems.RegionsPerRange;

    public long Tiles(RegionPlan region) =>
        problems.LedBy(region) is { } problem && round <= RoundsOf(problem) ? 2 * problem.Targets.Length : 0;

    public int BatchSize(RegionPlan region) => Problems.FitsInBatch(problems.Of(region));

    public double Cycles(RegionPlan region) => problems.LedBy(region) is { } problem && round == 1 && plan.Job.Optimiser.Intervals
        ? UsualSteps * Problems.StepCycles(problem) * (problem.IsLarge ? problem.Common + 3 : problem.Targets.Length)
        : 0;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var tally = tallies[region.Index].Part<EstimateTally>();
        var optima = tally.Distinct(optimum => optimum.Round < round).Take(EstimateTally.MostOptima).ToList();
        if (optima.Count == 0 || optima[0].Round < round - 1)
        {
            return new EstimateBrief();
        }

        var ofGrid = region.Grid.Axes.Count == 0 ? [] : GridPoints.Of(problems.LedBy(region)!, tallies, RivalsOfAxis);
        return new EstimateBrief { HasWork = true, Points = { optima, ofGrid.Select(one => new OptimumMessage { Position = { one } }) } };
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var known = EstimateBrief.Parser.Read(brief.Memory);
        if (!known.HasWork)
        {
            return null;
        }

        var problem = problems.LedBy(region)!;
        var objective = new JointObjective(problem, new(pool));
        var batcher = objective.Batcher;
        var fits =
            batcher.Run(() => Batcher.All(known.Points.Select((one, i) => objective.Evaluate([.. one.Position], withSlopes: i == 0))));
        var calibration = new Calibration(objective, fits[0]);
        var rivals = batcher.Run(() => Batcher.All(fits.Skip(1).Where(fit => fit.IsPossible).Select(calibration.Test)));

        return new EstimateWork(batcher, (tile, checkpoint) => WalkSide(calibration, rivals, tile, checkpoint));
    }

    private int RoundsOf(FitProblem problem) => problem.Parameters.Length switch
    {
        _ when !plan.Job.Optimiser.Intervals => 0,
        > 6 => MostRounds,
        _ => MostRounds - 1,
    };

    /// <summary>A member's better fit as one of its whole group, or null if it is no better there.</summary>
    private static async Task<Fit?> InWhole(JointObjective whole, Fit estimate, int member, Fit own)
    {
        double[] position = [.. estimate.Position];
        whole.Problem.Put(member, own.Position, position);
        var fit = await Descent.Run(whole, await whole.EvaluateOnce(position, withSlopes: true), Effort.Refit);
        return fit.Loss < estimate.Loss ? fit : null;
    }

    /// <param name="stored">What is stored of the position of an end.</param>
    private static ProfileMessage Describe(ProfileFitter fitter, ProfileSide side, bool isHigh, Func<double[], double[]> stored)
    {
        var rising = isHigh ? side.Points : side.Points.Reverse().Append(fitter.Estimate);
        var points = rising.Where(point => point.Fit.IsPossible).ToList();
        return new()
        {
            Values = { points.Select(point => fitter.ValueAt(point.At)) },
            Losses = { points.Select(point => point.Fit.Loss) },
            PValues = { points.Select(point => point.PValue) },
            Ends = { side.Ends.Select(end => new EndMessage { Value = fitter.ValueAt(end.At), Position = { stored(end.Fit.Position) } }) },
            Allowed = { points.Where(point => point.Scores.Min() <= 1).Select(AllowedPoints.Describe) },
        };
    }

    private async Task<EstimateMessage> WalkSide(Calibration whole, Rival[] rivals, int tile, Checkpoint checkpoint)
    {
        var problem = whole.Problem;
        var target = problem.Targets[tile / 2];
        var isHigh = tile % 2 == 1;
        var isAlone = target.IsWalkedAlone(problem);
        var fitter = isAlone
            ? new ProfileFitter(whole.Alone(target.Member), target with { Member = 0 }, [], plan.Job.Fit.Level, checkpoint)
            : new ProfileFitter(whole, target, rivals, plan.Job.Fit.Level, checkpoint);
        var side = new ProfileSide(fitter, isHigh ? 1 : -1, givesUp: !isAlone && round < RoundsOf(problem));
        await side.Walk();

        double[] Stored(double[] position) => isAlone || target.IsShared ? position : problem.PositionOf(target.Member, position);
        var walk = side.HasGivenUp ? null : Describe(fitter, side, isHigh, Stored);
        var message = new EstimateMessage { Sides = { new SideMessage { Target = tile / 2, IsHigh = isHigh, Walk = walk } } };
        var objective = whole.Objective with { Checkpoint = checkpoint };
        var better = isAlone && fitter.Better is { } own ? await InWhole(objective, whole.Estimate, target.Member, own) : fitter.Better;
        if (better is not null)
        {
            message.Improved.Add(EstimateTally.Describe(await Optimiser.Run(objective, better, Effort.Polish(problem)), round));
        }

        return message;
    }
}
