using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>The filters behind a reported loss. Each also keeps how it fared at each observation.</summary>
internal sealed class RepeatsPhase(Plan plan) : TrialPhase(plan, "likelihood", Purpose.Repeats)
{
    protected override bool Run(RegionPlan region, FilterRunner runner, TileBatch batch, TrialMessage trial)
    {
        if (!base.Run(region, runner, batch, trial))
        {
            return false;
        }

        foreach (var part in runner.Filter.Parts)
        {
            trial.Parts.Add(part.LogLikelihood);
            trial.Effective.Add((float)part.EffectiveParticles);
            trial.Unexplained.Add(part.IsUnexplained);
        }

        return true;
    }
}
