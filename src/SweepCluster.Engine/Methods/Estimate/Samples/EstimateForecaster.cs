using Google.Protobuf;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Gives a forecast the draws of an estimate's <see cref="QuasiPosterior"/>, and new counts with its learnt errors.</summary>
internal sealed class EstimateForecaster(Plan plan, Problems problems)
{
    private const int MostExplored = 24;

    /// <summary>With fewer effective draws, the ends of a 95 % interval each rest on one or two.</summary>
    private const int FewEffective = 100;

    // By the first region of a group. Threads that work one out at the same time get the same numbers, so they need no lock.
    private readonly Group?[] groups = new Group?[plan.Regions.Count];

    /// <summary>The group's estimate, and then some of the region's own positions that fit. Null if there is no estimate.</summary>
    public EstimateBrief? Brief(RegionPlan region, IReadOnlyList<RegionTally> tallies)
    {
        var problem = problems.Of(region);
        var member = problem.MemberOf(region);
        var tally = tallies[problem.Members[0].Index].Part<EstimateTally>();
        if (tally.Best is not { } best)
        {
            return null;
        }

        var ends =
            from profile in tally.Profiles.Values
            let target = problem.Targets[profile.Target]
            where target.IsShared || target.Member == member
            from end in profile.Ends.Take(2)
            select target.IsShared ? problem.PositionOf(member, [.. end.Position]) : [.. end.Position];
        var optima = tally.Distinct(_ => true).Skip(1).Select(optimum => problem.PositionOf(member, [.. optimum.Position]));
        var explored = Draws.Thin([.. optima, .. ends], MostExplored);
        return new() { Points = { best, explored.Select(position => new OptimumMessage { Position = { position } }) } };
    }

    public void AddTo(ForecastDraft draft, ByteString brief)
    {
        var region = draft.Region;
        double[][] known = [.. EstimateBrief.Parser.Read(brief.Memory).Points.Select(point => point.Position.ToArray())];
        var problem = problems.Of(region);
        var position = problem.PositionOf(problem.MemberOf(region), known[0]);
        var batcher = new Batcher(draft.Pool);
        var others = OthersOf(region, known[0], batcher);
        var objective = new Objective(region, region.Free, draft.Pool);
        Prediction PredictAt(double[] at) => objective.Predict([new(at, WithSlopes: true)])[0];

        var estimate = PredictAt(position);
        var effects = new AxisEffects(objective, position, estimate);
        QuasiLikelihood Learn(Prediction fit) =>
            new(region, fit, effects, plan.Job.Forecast!.RunningTotals, draft.Stream.Branch(0)) { Others = others };

        var likelihood = Learn(estimate);
        if (likelihood.Unknown is [var unknown, ..])
        {
            draft.Skip($"{plan.Series[unknown].Name} has no more values than fitted parameters, so the size of its errors is unknown.");
            return;
        }

        // A loss that heeds only the large counts may miss the small ones by far, which would pass for large errors there.
        var refitted = new QuasiPosterior(region, likelihood, position, batcher, draft.Stream.Branch(1)).Refit();
        if (PredictAt(refitted) is { Curvature: not null } better && Learn(better) is { Unknown: [] } relearnt)
        {
            (position, likelihood) = (refitted, relearnt);
        }

        draft.History = int.MaxValue;
        draft.NewCounts = expected => likelihood[expected.Series].NewCounts(expected, QuasiPosterior.CaseOf);
        draft.Warnings.AddRange(likelihood.Declared.Select(series =>
            $"{plan.Series[series].Name} has too few values to show the size of its errors, so its likelihood is taken at its word. "
            + "The forecast is too sure if they are larger."));
        draft.Warnings.AddRange(likelihood.WithChangedRhythm.Select(series =>
            $"The weekly rhythm of {plan.Series[series].Name} has changed over time, and the forecast has its mean over all weeks. Set "
            + "'start' after the change, or add the counts up by week."));
        if (draft.WantsDraws)
        {
            AddDraws(draft, new(region, likelihood, position, batcher, draft.Stream.Branch(1)), known[1..]);
        }
    }

    private static void AddDraws(ForecastDraft draft, QuasiPosterior posterior, double[][] explored)
    {
        var (points, effective) = posterior.Draw(explored);
        draft.Draws = new(draft.Region.Free.Kernels, points, draft.Plan.Job.Fit.Level);
        if (effective < FewEffective)
        {
            draft.Warnings.Add(
                $"The draws of the parameters are worth only {Math.Max(1, effective):F0} independent ones, so the forecast is rough and "
                + "may be too sure. Fix the parameters that the data leave open, or give them priors.");
        }
    }

    private SharedEvidence? OthersOf(RegionPlan region, double[] position, Batcher batcher)
    {
        var problem = problems.Of(region);
        if (problem.Members.Count == 1)
        {
            return null;
        }

        var group = groups[problem.Members[0].Index];
        if (group is null || !group.Position.SequenceEqual(position))
        {
            var objective = new JointObjective(problem, batcher);
            var whole = new Calibration(objective, batcher.Run(() => objective.Evaluate(position, withSlopes: true)));
            groups[problem.Members[0].Index] = group = new(position, SharedEvidence.Of(whole));
        }

        return group.ByMember[problem.MemberOf(region)];
    }

    private sealed record Group(double[] Position, SharedEvidence[] ByMember);
}
