using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Page;

/// <summary>Each method that was run, with what it assumes.</summary>
internal static class MethodFacts
{
    public static IEnumerable<(string Name, string Value)> Of(SweepResult result) => result.Job.Simulation is { } simulation
        ? [("Simulation", $"From time 0 to {Words.Number(simulation.Until)} {result.Job.Model.TimeUnitName()}.")]
        : [("Loss", LossOf(result)), .. OfEstimate(result), .. OfPosterior(result.Job), .. OfGrid(result)];

    private static string LossOf(SweepResult result)
    {
        var job = result.Job;
        var shift = job.Fit.ShiftDays == 0
            ? ""
            : $" Each model day meets the count reported {Words.Counted(Math.Abs(job.Fit.ShiftDays), "day")} "
                + $"{(job.Fit.ShiftDays > 0 ? "later" : "earlier")}.";
        if (job.Series.Count > 1)
        {
            return $"The {job.LossName()} of all the series together.{shift}";
        }

        var under = job.HasLikelihood() ? $", under {job.Losses()[0].Description}" : "";
        var output = result.Regions is [var first, ..] ? $" against the model's {first.Output}" : "";
        return $"The {job.LossName()} of the observations{output}{under}.{shift}";
    }

    private static IEnumerable<(string, string)> OfEstimate(SweepResult result)
    {
        var job = result.Job;
        var sets = result.Regions.SelectMany(region => region.Estimated().Intervals).DistinctBy(set => set.Method).ToList();
        if (sets.Count == 0)
        {
            yield break;
        }

        var starts = result.Regions.Max(region => region.Estimated().Starts.Count);
        var between = result.HasGrid() ? " It may lie between the values of a range, but keeps to those of a list." : "";
        yield return (
            "Estimate",
            $"The least loss that an optimiser found from up to {Words.Counted(starts, "start")}.{between} {Seed(job.Optimiser.Seed)}");
        foreach (var set in sets)
        {
            yield return (IntervalSet.Of(set).Heading, set.Method == IntervalMethod.CalibratedProfile
                ? "The values of a parameter that fit nearly as well as the estimate once the others are refitted. How near is judged by "
                    + "the residuals, so it allows for overdispersion, correlation, a weekly rhythm and running totals. It assumes that "
                    + "the model's curve is right."
                : "The same, with the likelihood taken at its word. It is too narrow if the errors are larger than the likelihood "
                    + "expects, or are not independent.");
        }
    }

    private static IEnumerable<(string, string)> OfPosterior(Job job)
    {
        if (job.Posterior is { } posterior)
        {
            yield return (
                $"Posterior, {Words.Percent(posterior.Level)}",
                $"Adaptive Metropolis-Hastings in {Words.Counted(posterior.Chains, "chain")}. "
                + $"Each discards {Words.Counted(posterior.BurnIn, "step")}, "
                + $"then keeps one in {Words.Number(posterior.Thin)}. {Seed(posterior.Seed)}");
        }
    }

    private static IEnumerable<(string, string)> OfGrid(SweepResult result)
    {
        var job = result.Job;
        if (!result.HasGrid())
        {
            yield break;
        }

        yield return (
            $"Within {Words.Percent(job.Fit.Tolerance)}",
            "The grid points whose loss is at most so much above the least. It is no confidence region.");
        foreach (var confidence in result.Regions.SelectMany(region => region.Confidence).DistinctBy(confidence => confidence.Method))
        {
            yield return (IntervalSet.Of(confidence).Heading, confidence.Assumptions);
        }

        if (job.Bootstrap is { } bootstrap)
        {
            yield return (
                $"Bootstrap, {Words.Percent(bootstrap.Level)}",
                $"{Words.Counted(bootstrap.Replicates, "replicate")}, each the best curve plus its residuals with a random sign for every "
                + $"{Words.Counted(bootstrap.BlockDays, "day")}, refitted over the whole grid. When a few blocks hold most of the "
                + $"cases, these intervals are too narrow. {Seed(bootstrap.Seed)}");
        }

        if (job.Bootstrap is { Permutations: > 0 and var draws })
        {
            yield return (
                "Permutation test",
                $"{Words.Counted(draws, "random split")} of two points' pooled squared residuals. It treats the days as interchangeable.");
        }
    }

    private static string Seed(long seed) => FormattableString.Invariant($"Seed {seed}.");
}
