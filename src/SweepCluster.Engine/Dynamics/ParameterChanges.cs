using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Dynamics;

/// <summary>What a projection changes, by each parameter's place in the model. Kernels are cached by its identity.</summary>
internal sealed class ParameterChanges
{
    /// <summary>Their names have the fitted values.</summary>
    public required IReadOnlyDictionary<int, Formula> Formulas { get; init; }

    /// <summary>Each region counts these from its own day 0.</summary>
    public required IReadOnlyDictionary<int, DateOnly> Dates { get; init; }

    /// <summary>Whether even the initial values follow them. Otherwise they hold from the time <see cref="Source.Switch"/> on.</summary>
    public required bool HoldFromStart { get; init; }
}
