using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// One round of profiles. A tile is some parameters, whose sides are walked together in lanes. After the first round there is work only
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
        problems.LedBy(region) is { } problem && round <= RoundsOf(problem) ? TargetsOf(problem).Pieces : 0;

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

        EstimateMessage RunTile(long tile)
        {
            var targets = TargetsOf(problem)[tile];
            var numbers = Enumerable.Range((int)targets.First, targets.Count);
            var outcomes = batcher.Run(() => Batcher.All(numbers.Select(number => Profile(calibration, rivals, number))));
            var message = new EstimateMessage { Profiles = { outcomes.Select(outcome => outcome.Profile).OfType<ProfileMessage>() } };
            if (outcomes.Select(outcome => outcome.Better).OfType<Fit>().MinBy(fit => fit.Loss) is { } better)
            {
                var polished = batcher.Run(() => Optimiser.Run(objective, better, Effort.Polish(problem)));
                message.Improved.Add(EstimateTally.Describe(polished, round));
            }

            return message;
        }

        return new EstimateWork(RunTile);
    }

    private int RoundsOf(FitProblem problem) => problem.Parameters.Length switch
    {
        _ when !plan.Job.Optimiser.Intervals => 0,
        > 6 => MostRounds,
        _ => MostRounds - 1,
    };

    private static Cut TargetsOf(FitProblem problem) => new(problem.Targets.Length, Math.Clamp(48 / problem.Widest, 1, 12));

    /// <summary>A member's better fit as one of its whole group, or null if it is no better there.</summary>
    private static async Task<Fit?> InWhole(Calibration whole, int member, Fit own)
    {
        double[] position = [.. whole.Estimate.Position];
        whole.Problem.Put(member, own.Position, position);
        var fit = await Descent.Run(whole.Objective, await whole.Objective.Evaluate(position, withSlopes: true), Effort.Refit);
        return fit.Loss < whole.Estimate.Loss ? fit : null;
    }

    /// <returns>No profile if it was given up for a better fit.</returns>
    private async Task<(ProfileMessage? Profile, Fit? Better)> Profile(Calibration whole, Rival[] rivals, int number)
    {
        var problem = whole.Problem;
        var target = problem.Targets[number];
        var isAlone = target.IsWalkedAlone(problem);
        var givesUp = !isAlone && round < RoundsOf(problem);
        var fitter = isAlone
            ? new ProfileFitter(whole.Alone(target.Member), target with { Member = 0 }, [], plan.Job.Fit.Level)
            : new ProfileFitter(whole, target, rivals, plan.Job.Fit.Level);
        var stride = fitter.FirstStride();
        var low = new ProfileSide(fitter, -1, givesUp);
        var high = new ProfileSide(fitter, 1, givesUp);
        await Batcher.All([low.Walk(stride), high.Walk(stride)]);
        if (givesUp && fitter.Better is not null)
        {
            return (null, fitter.Better);
        }

        var points = low.Points.Reverse().Append(fitter.Estimate).Concat(high.Points).Where(point => point.Fit.IsPossible).ToList();
        EndMessage Describe((double At, Fit Fit) end) => new()
        {
            Value = fitter.ValueAt(end.At),
            Position = { isAlone || target.IsShared ? end.Fit.Position : problem.PositionOf(target.Member, end.Fit.Position) },
        };
        var profile = new ProfileMessage
        {
            Target = number,
            Values = { points.Select(point => fitter.ValueAt(point.At)) },
            Losses = { points.Select(point => point.Fit.Loss) },
            PValues = { points.Select(point => point.PValue) },
            Ends = { low.Ends.Zip(high.Ends).SelectMany(ends => new[] { Describe(ends.First), Describe(ends.Second) }) },
            Allowed = { points.Where(point => point.Scores.Min() <= 1).Select(AllowedPoints.Describe) },
        };
        return (profile, isAlone && fitter.Better is { } own ? await InWhole(whole, target.Member, own) : fitter.Better);
    }
}
