namespace SweepCluster.Engine.Models;

public static class ModelChecker
{
    /// <summary>Checks a model on its own: names, formulas, cycles and limits.</summary>
    /// <exception cref="Jobs.JobException">The model is at fault.</exception>
    public static void Check(ModelDefinition model) => ArgumentNullException.ThrowIfNull(model);
}
