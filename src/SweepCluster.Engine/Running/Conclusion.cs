using System.Runtime.ExceptionServices;
using SweepCluster.Engine.Concluding;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Scoring;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Running;

/// <summary>Turns a finished tally into the answer. It simulates a few points again, for their curves.</summary>
internal sealed class Conclusion(Plan plan, IReadOnlyList<IMethod> methods, IReadOnlyList<RegionTally> tallies)
{
    /// <param name="cancellation">For the other threads. The caller's own must be under it already.</param>
    public SweepResult Draw(string id, int threads, CancellationToken cancellation)
    {
        var fitter = methods.OfType<IFitter>().LastOrDefault();
        var fitted = new List<RegionPlan>();
        List<SkippedRegion> skipped = [.. plan.Job.Skipped];

        // A job that only simulates has scenarios in place of regions.
        foreach (var region in plan.Regions.Take(plan.Job.Regions.Count))
        {
            if (fitter?.WhyNoFit(region, tallies) is { } reason)
            {
                skipped.Add(new(region.Name, reason));
            }
            else
            {
                fitted.Add(region);
            }
        }

        var whole = new SweepResult(id, plan.Job, ConcludeAll(fitted, threads, cancellation), skipped, null);
        whole = whole with { TotalDifferences = TotalDifferences.Of(whole) };
        whole = methods.Aggregate(whole, (result, method) => method.Conclude(result, tallies));
        return Scorer.AddTo(whole, plan.Series);
    }

    private RegionResult[] ConcludeAll(List<RegionPlan> fitted, int threads, CancellationToken cancellation)
    {
        var regions = new RegionResult[fitted.Count];
        SimulatorPool ConcludeOne(int i, ParallelLoopState _, SimulatorPool pool)
        {
            var draft = new RegionDraft(plan, fitted[i], tallies, pool) { HasFigures = i < plan.Job.Report.Figures };
            regions[i] = Interrupt.Run(() => Conclude(draft), cancellation);
            return pool;
        }

        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads };
            Parallel.For(0, fitted.Count, options, () => new SimulatorPool(Simd.Widest), ConcludeOne, _ => { });
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        return regions;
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
            Projections = curves.Projected(fits),
            Differences = new Differences(draft, curves).All(),
        };
        draft.Result = draft.Result with { Surveys = [.. Surveys.Compare(draft)] };
        return draft.Result with { Warnings = [.. Warnings.Of(draft)] };
    }
}
