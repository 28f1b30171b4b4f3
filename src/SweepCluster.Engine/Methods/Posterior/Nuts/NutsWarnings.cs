using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Says what is still wrong with a group's chains once they have stopped, and what is likely to help.</summary>
internal static class NutsWarnings
{
    /// <summary>A share of the iterations.</summary>
    private const double ManyDeepest = 0.1;

    public static IEnumerable<Warning> Of(RoundMessage last)
    {
        var mixing = last.Mixing;
        var statistics = last.Statistics;
        if (MixingLimits.Failures(mixing.RHat, mixing.EffectiveSamples).ToList() is { Count: > 0 } failures)
        {
            var worst = mixing.RHat <= MixingLimits.MostRHat ? mixing.EffectiveSamplesOf : mixing.RHatOf;
            yield return new(
                WarningKind.Mixing,
                null,
                $"The chains have not mixed, least of all in {worst}: at worst {string.Join(", and ", failures)}. "
                + Advice(mixing, statistics));
        }

        if (statistics.Diverges)
        {
            var tried = last.StepReductions > 0 ? ", even with shorter steps" : "";
            yield return new(
                WarningKind.Divergence,
                null,
                $"{statistics.Divergences:N0} of {statistics.Iterations:N0} iterations diverged{tried}, so the samples may miss a part "
                + "of the posterior. It has a narrow neck or a cliff, or the model fails at some values that the priors allow. Narrow "
                + "the priors.");
        }
    }

    private static string Advice(MixingMessage mixing, StatisticsMessage statistics)
    {
        if (!(mixing.RHat <= RoundPlanner.HopelessRHat))
        {
            return "They may be in different modes, and then their shares of the samples are not the modes' chances. Choose one mode "
                + "with limits or narrower priors.";
        }

        return statistics.DeepestTrees > ManyDeepest * statistics.Iterations
            ? "Many trajectories were cut short, as they are on a long curved ridge. Fix a parameter, or narrow the priors."
            : "Raise samples or thin.";
    }
}
