using Google.Protobuf;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Numerics;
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

    public string Name => "intervals";

    public int RegionsPerRange => round == 1 ? Problems.RegionsPerRange : 32 * Problems.RegionsPerRange;

    public long Tiles(RegionPlan region) => problems.LedBy(region) is { } problem && round <= RoundsOf(problem) ? TargetsOf(problem).Pieces : 0;

    public double Cycles(RegionPlan region) => problems.LedBy(region) is { } problem && round == 1 && plan.Job.Optimiser.Intervals
        ? UsualSteps * Problems.StepCycles(problem) * (problem.IsLarge ? problem.Common + 3 : problem.Targets.Length)
        : 0;

    public IMessage Brief(RegionPlan region, Piece tiles, IReadOnlyList<RegionTally> tallies)
    {
        var known = tallies[region.Index].Part<EstimateTally>().Optima.Where(optimum => optimum.Round < round).ToList();
        return known.Count > 0 && known[0].Round == round - 1 ? new EstimateBrief { HasWork = true, Points = { known } } : new();
    }

    public IWork? Open(RegionPlan region, ByteString brief, SimulatorPool pool)
    {
        var known = EstimateBrief.Parser.Read(brief.Memory);
        if (!known.HasWork)
        {
            return null;
        }

        var problem = problems.LedBy(region)!;
        var objective = new Objective(problem, new(pool));
        var optima = objective.Batcher.Run(
            () => Batcher.All(known.Points.Select(point => objective.Evaluate([.. point.Position], withSlopes: true))));
        var calibration = new Calibration(objective, optima[0]);
        var pValues = objective.Batcher.Run(() => Batcher.All(optima.Select(calibration.PValue)));
        Fit[] rivals =
            [.. optima.Where((rival, i) => i > 0 && Math.Max(pValues[i], calibration.PlainPValue(rival)) >= 1 - plan.Job.Fit.Level)];

        EstimateMessage RunTile(long tile)
        {
            var targets = TargetsOf(problem)[tile];
            var outcomes = objective.Batcher.Run(
                () => Batcher.All(Enumerable.Range((int)targets.First, targets.Count).Select(target => Profile(calibration, rivals, target))));
            var message = new EstimateMessage { Profiles = { outcomes.Select(outcome => outcome.Profile).OfType<ProfileMessage>() } };
            if (outcomes.Select(outcome => outcome.Better).OfType<Fit>().MinBy(fit => fit.Loss) is { } better)
            {
                var polished = objective.Batcher.Run(() => Optimiser.Run(objective, better, Effort.Polish(problem)));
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

    private static Cut TargetsOf(FitProblem problem)
    {
        var widest = Math.Max(1, problem.Places.Max(places => places.Length));
        return new(problem.Targets.Length, Math.Clamp(48 / widest, 1, 12));
    }

    /// <returns>No profile if it was given up for a better fit.</returns>
    private async Task<(ProfileMessage? Profile, Fit? Better)> Profile(Calibration whole, Fit[] rivals, int number)
    {
        var problem = whole.Problem;
        var target = problem.Targets[number];
        var isAlone = problem.IsLarge && !target.IsShared;
        var givesUp = !isAlone && round < RoundsOf(problem);
        var fitter = isAlone
            ? new ProfileFitter(whole.Alone(target.Member), target with { Member = 0 }, plan.Job.Fit.Level)
            : new ProfileFitter(whole, target, plan.Job.Fit.Level);
        var tested = isAlone ? [] : await Batcher.All(rivals.Select(fitter.Test));
        var stride = fitter.FirstStride();
        var sides = await Batcher.All([new ProfileSide(fitter, -1, givesUp).Walk(stride, tested), new ProfileSide(fitter, 1, givesUp).Walk(stride, tested)]);
        if (givesUp && fitter.Better is not null)
        {
            return (null, fitter.Better);
        }

        ProfilePoint[] points = [.. sides[0].Points.Reverse().Append(fitter.Estimate).Concat(sides[1].Points).Where(point => point.Fit.IsPossible)];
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
            Ends = { sides[0].Ends.Zip(sides[1].Ends).SelectMany(ends => new[] { Describe(ends.First), Describe(ends.Second) }) },
        };
        return (profile, isAlone && fitter.Better is { } own ? await InWhole(whole, target.Member, own) : fitter.Better);
    }

    /// <summary>A member's better fit as one of its whole group, or null if it is no better there.</summary>
    private static async Task<Fit?> InWhole(Calibration whole, int member, Fit own)
    {
        double[] position = [.. whole.Estimate.Position];
        whole.Problem.Put(member, own.Position, position);
        var fit = await Descent.Run(whole.Objective, await whole.Objective.Evaluate(position, withSlopes: true), Effort.Refit);
        return fit.Loss < whole.Estimate.Loss ? fit : null;
    }
}
