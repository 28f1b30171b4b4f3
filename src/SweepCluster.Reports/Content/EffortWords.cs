namespace SweepCluster.Reports.Content;

/// <summary>Sentences on whether the optimiser's starts and the sampler's chains were enough.</summary>
internal static class EffortWords
{
    /// <summary>How many starts reached the best fit. Null where a grid has covered every parameter, or nothing is free.</summary>
    public static string? StartsSentence(this SweepResult result)
    {
        var all = result.Regions.Select(region => region.Estimated().Starts).Where(starts => starts.Count > 0).ToList();
        if (result.Job.Estimate.Count == 0 || all.Count == 0)
        {
            return null;
        }

        var fewest = all.MinBy(starts => starts.ReachedBest)!;
        var share = $"{Words.Number(fewest.ReachedBest)} of {Words.Counted(fewest.Count, "start")} reached the best fit";
        if (result.Regions.Count == 1 || result.SharedNames().Count > 0)
        {
            return $"{share}.";
        }

        return all.TrueForAll(starts => starts.ReachedBest == fewest.ReachedBest && starts.Count == fewest.Count)
            ? $"In each region, {share}."
            : $"Where the fewest did, {share}.";
    }

    /// <summary>How well the chains mixed, at worst. Null unless the posterior is the whole fit.</summary>
    public static string? ChainsSentence(this SweepResult result)
    {
        var posteriors = result.Regions.Select(region => region.Posterior).OfType<PosteriorResult>().ToList();
        if (!result.Job.IsBayesian || posteriors.Count == 0)
        {
            return null;
        }

        var marginals = posteriors.SelectMany(posterior => posterior.Marginals).ToList();
        var fewest = posteriors.MinBy(posterior => posterior.Losses.Count)!;
        var size = posteriors.TrueForAll(one => one.Losses.Count == fewest.Losses.Count) ? "There are" : "Each region has at least";
        var effective = marginals.Min(marginal => Math.Min(marginal.EffectiveSamples, marginal.TailEffectiveSamples ?? double.MaxValue));

        // Regions that share parameters have the same chains.
        var apart = posteriors.Take(result.SharedNames().Count > 0 ? 1 : posteriors.Count).ToList();
        var divergences = apart.Sum(one => one.Sampler?.Divergences ?? 0);
        var iterations = apart.Sum(one => (long)one.Losses.Count * (one.Sampler?.Thin ?? 1));
        var diverged = divergences == 0
            ? "no divergence"
            : $"{Words.Counted(divergences, "divergence")} in {Words.Counted(iterations, "iteration")}";
        return $"{size} {Words.Counted(fewest.Losses.Count, "sample")} from {Words.Counted(fewest.Chains, "chain")}, with "
            + $"{diverged}. At worst, R-hat is "
            + $"{Words.Fixed(marginals.Max(marginal => marginal.RHat), 3)} and there are "
            + $"{Words.Fixed(Math.Floor(effective), 0)} effective samples.";
    }
}
