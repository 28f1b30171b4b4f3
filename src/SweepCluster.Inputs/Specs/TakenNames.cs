using SweepCluster.Engine.Language;
using SweepCluster.Engine.Models;

namespace SweepCluster.Inputs.Specs;

/// <summary>The names that already mean something in a model's formulas, and so cannot become parameters that a spec adds.</summary>
internal static class TakenNames
{
    /// <summary>An array is named once, without its indices.</summary>
    public static HashSet<string> Of(ModelDefinition model)
    {
        string[] names =
        [
            Model.Time, Model.Pi, Model.FirstCount,
            .. model.Indices.Select(index => index.Name),
            .. model.Parameters.Select(parameter => parameter.Name),
            .. model.Inputs.Select(input => input.Name),
            .. model.Lets.Select(let => let.Name),
            .. model.States.Select(state => state.Name),
            .. model.Transitions.Select(transition => transition.Name),
            .. model.Outputs.Select(output => output.Name),
        ];
        return [.. names.Select(ElementName.ArrayOf)];
    }
}
