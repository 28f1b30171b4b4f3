using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Says what is still wrong with a group's chains once they have stopped, and what is likely to help.</summary>
internal static class NutsWarnings
{
    public static IEnumerable<Warning> Of(RoundMessage last)
    {
        var (mixing, effort) = (last.Mixing, last.Effort);
        if (MixingLimits.Failures(mixing.RHat, mixing.EffectiveSamples).ToList() is { Count: > 0 } failures)
        {
            var worst = mixing.RHat <= MixingLimits.MostRHat ? mixing.EffectiveSamplesOf : mixing.RHatOf;
            yield return new(
                WarningKind.Mixing,
                null,
                $"The chains have not mixed, least of all in {worst}: at worst {string.Join(", and ", failures)}. {Advice(mixing, effort)}");
        }

        if (effort.Diverges)
        {
            var tried = last.Shortenings > 0 ? ", even with shorter steps" : "";
            yield return new(
                WarningKind.Mixing,
                null,
                $"{effort.Divergences:N0} of {effort.Iterations:N0} iterations diverged{tried}, so the samples may miss a part of the "
                + "posterior. It has a narrow neck or a cliff, or the model fails at some values that the priors allow. Narrow the priors.");
        }
    }

    private static string Advice(MixingMessage mixing, EffortMessage effort)
    {
        if (!(mixing.RHat <= Review.HopelessRHat))
        {
            return "They may be in different modes, and then their shares of the samples are not the modes' chances. Choose one mode "
                + "with limits or narrower priors.";
        }

        return effort.DeepestTrees * 10 > effort.Iterations
            ? "Many trajectories were cut short, as they are on a long curved ridge. Fix a parameter, or narrow the priors."
            : "Raise samples or thin.";
    }
}
