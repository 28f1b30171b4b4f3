using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Models;

/// <summary>The keys that say how a continuous model is integrated, in its file or in a spec's <c>[integration]</c>.</summary>
internal static class StepKeys
{
    /// <summary>Keys for one kind of step take the place of whatever the model had for the other.</summary>
    public static ModelDefinition Apply(ModelDefinition model, TomlSection keys)
    {
        var step = keys.Find("step");
        var adaptive = keys.Find("tolerance") ?? keys.Find("max_steps");
        if (step is not null && adaptive is not null)
        {
            throw adaptive.KeyError($"'{adaptive.Key}' is for adaptive steps, and 'step' makes them fixed. Keep one.");
        }

        if (step is not null)
        {
            model = model with { Step = step.AsNumber(), Tolerance = null, MaxSteps = null };
        }
        else if (adaptive is not null)
        {
            model = model with
            {
                Step = null,
                Tolerance = keys.Find("tolerance")?.AsNumber() ?? model.Tolerance ?? ModelDefinition.UsualTolerance,
                MaxSteps = keys.Find("max_steps")?.AsInteger(1) ?? model.MaxSteps,
            };
        }

        return model with { WarmUpSteps = keys.Find("warm_up_steps")?.AsInteger(1, Limits.Steps) ?? model.WarmUpSteps };
    }
}
