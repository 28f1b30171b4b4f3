using System.Runtime.ExceptionServices;
using SweepCluster.Engine.Concluding;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Methods.Simulate;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Running;

/// <summary>Turns a finished tally into the answer. It simulates a few points again, for their curves.</summary>
internal sealed class Conclusion(Plan plan, IReadOnlyList<IMethod> methods, IReadOnlyList<RegionTally> tallies)
{
    public SweepResult Draw(string id)
    {
        if (methods is [SimulateMethod simulation])
        {
            return new(id, plan.Job, [], plan.Job.Skipped, simulation.Gather(tallies, new(Simd.Widest)));
        }

        RegionPlan[] fitted = [.. plan.Regions.Where(HasFit)];
        var regions = new RegionResult[fitted.Length];
        SimulatorPool ConcludeOne(int i, ParallelLoopState _, SimulatorPool pool)
        {
            regions[i] = Conclude(new(plan, fitted[i], tallies, pool) { HasFigures = i < plan.Job.Report.Figures });
            return pool;
        }

        try
        {
            Parallel.For(0, fitted.Length, () => new SimulatorPool(Simd.Widest), ConcludeOne, _ => { });
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        var unfitted = plan.Regions.Where(region => !HasFit(region)).Select(region => new SkippedRegion(region.Name, WhyUnfitted(region)));
        var isLikelihood = plan.Series[0].Loss.IsLikelihood && regions.Length > 0;
        var total = regions.Sum(region => region.Estimate!.Loss);
        var parameters = fitted.Select(region => plan.Groups[region.Index]).Distinct().Sum(group => group.Parameters);
        return new(id, plan.Job, regions, [.. plan.Job.Skipped, .. unfitted], null)
        {
            TotalLoss = isLikelihood ? total : null,
            Aic = isLikelihood ? 2 * total + 2 * parameters : null,
        };
    }

    /// <summary>A search keeps no record of why its points failed, and a grid with no finite loss gets no starts.</summary>
    private static bool FirstPointRunsOutOfSteps(RegionPlan region)
    {
        if (!region.Inputs.Timeline.IsAdaptive)
        {
            return false;
        }

        var first = new Query(region.Free.PositionOf(region.FreePointAt(0)), WithSlopes: false);
        return double.IsPositiveInfinity(new Predictor(region, new(Simd.Widest)).Run([first])[0].Loss);
    }

    private IHasEstimate EstimateOf(RegionPlan region) => tallies[plan.Groups[region.Index].First.Index].Estimate!;

    private bool HasFit(RegionPlan region) => EstimateOf(region).Position is not null;

    private string WhyUnfitted(RegionPlan region)
    {
        var leavesGrid = plan.Groups[region.Index].Regions.Any(member => member.Free.Parameters.Count > member.Grid.Axes.Count);
        if (EstimateOf(region).RanOutOfSteps || (!leavesGrid && FirstPointRunsOutOfSteps(region)))
        {
            return $"The model is stiff: its simulation needs more than {region.Inputs.StepLimit:N0} steps. Raise max_steps or the "
                + "tolerance in [integration], or slow its fastest rates.";
        }

        if (leavesGrid)
        {
            return "No start has a finite loss: the model overflows, is undefined, breaks a bound, or gives a count no chance. Check the "
                + "ranges in [estimate], or give a start.";
        }

        var points = tallies[region.Index].Points;
        return points == 0
            ? region.WhyGridIsEmpty()
            : $"None of the {points:N0} points has a finite loss: the model overflows, is undefined, or gives a count no chance.";
    }

    private RegionResult Conclude(RegionDraft draft)
    {
        foreach (var method in methods)
        {
            method.Conclude(draft);
        }

        var fits = new SeriesFits(draft);
        var curves = new Curves(draft);
        draft.Result = draft.Result with
        {
            Series = fits.All,
            Fit = fits.OfBestPoint(),
            Curves = curves.OfFit(fits),
            Projections = [.. curves.Projected(fits)],
        };
        draft.Result = draft.Result with { Surveys = [.. Surveys.Compare(draft)] };
        draft.Result = draft.Result with { Findings = Findings.Of(draft) };
        return draft.Result with { Warnings = [.. Warnings.Of(draft)] };
    }
}
