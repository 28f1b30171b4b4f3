using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>The filters behind a reported loss. Each also keeps how it fared at each observation.</summary>
internal sealed class RepeatsPhase(Plan plan) : FilterRunPhase(plan, "likelihood", Purpose.Repeats)
{
    protected override bool Run(RegionPlan region, PausingFilter runner, TileBatch batch, FilterRunMessage run)
    {
        if (!base.Run(region, runner, batch, run))
        {
            return false;
        }

        foreach (var part in runner.Filter.Parts)
        {
            run.Parts.Add(part.LogLikelihood);
            run.Effective.Add((float)part.EffectiveParticles);
            run.Unexplained.Add(part.IsUnexplained);
        }

        return true;
    }
}
