namespace SweepCluster.Engine.Language;

/// <summary>What a name in a formula stands for.</summary>
/// <param name="Index">Its place among those of its kind.</param>
internal readonly record struct Symbol(SymbolKind Kind, int Index);

internal enum SymbolKind
{
    Time,
    Pi,
    FirstCount,
    Parameter,
    Input,
    Let,
    State,
    StepLength,
    Weekday,
    Delayed,
}
