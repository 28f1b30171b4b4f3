using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Compatibility;

/// <summary>What release 0.1.0 did otherwise, as far as its stored sweeps need it.</summary>
internal static class FirstRelease
{
    private const int MostNames = 500;
    private const int MostOperations = 5_000;

    public static IReadOnlyList<string> Phases { get; } = ["simulate", "search", "near-best", "bootstrap", "permutation", "posterior"];

    /// <summary>Its tallies do not count the tiles of such a phase as open. They are computed when the sweep is next opened.</summary>
    public static bool Lacks(string phase) => !Phases.Contains(phase);

    /// <summary>Whether a model has no arrays and is within its limits. Such a model keeps its order of addition.</summary>
    public static bool CouldRun(Model model)
    {
        var terms = model.Equations.Concat(model.Defaults.OfType<Formula>()).SelectMany(formula => formula.Terms);
        return model.Definition.Indices.Count == 0
            && model.Parameters.Count + model.Lets.Count + model.Changes.Count <= MostNames
            && terms.Count(term => term is Term.Call) <= MostOperations;
    }
}
