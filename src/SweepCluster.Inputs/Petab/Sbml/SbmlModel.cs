using SweepCluster.Inputs.Petab.Formulas;

namespace SweepCluster.Inputs.Petab.Sbml;

/// <summary>What an SBML model says about its dynamics.</summary>
/// <param name="Quantities">By id, in the file's order. A local parameter's id is its reaction's, a colon and its own.</param>
/// <param name="Notes">Sentences about what was assumed or left aside.</param>
internal sealed record SbmlModel(
    string Name, OrderedDictionary<string, Quantity> Quantities, IReadOnlyList<TimedEvent> Events, IReadOnlyList<string> Notes);

internal enum QuantityKind
{
    Compartment,
    Species,
    Parameter,

    /// <summary>A reaction's rate, one of its local parameters, or a stoichiometry.</summary>
    OfReaction,
}

/// <summary>
/// Anything that has a value. A species' value is its concentration if it has a <see cref="Compartment"/>, and else its amount.
/// </summary>
internal sealed class Quantity(string id, QuantityKind kind, SourcePlace place)
{
    public string Id => id;

    public QuantityKind Kind => kind;

    public SourcePlace Place => place;

    /// <summary>Its value at time 0, from its attribute or an initial assignment.</summary>
    public Expr? Initial { get; set; }

    /// <summary>Its value at all times.</summary>
    public Expr? Rule { get; set; }

    /// <summary>The derivative of its value, by a rate rule.</summary>
    public Expr? Rate { get; set; }

    /// <summary>The amounts that reactions add to a species in a unit of time.</summary>
    public List<Expr> Fluxes { get; } = [];

    public string? Compartment { get; set; }

    public bool IsSetByEvent { get; set; }
}

/// <param name="At">Before time 0 if it never takes place.</param>
/// <param name="IsStrict">Whether its trigger is time &gt; T, and not time &gt;= T.</param>
/// <param name="Values">The new values, all from those before any is set.</param>
internal sealed record TimedEvent(string Id, SourcePlace Place, Expr At, bool IsStrict, IReadOnlyList<(string Id, Expr Value)> Values)
{
    /// <summary>Of events at one time, that with the highest goes first.</summary>
    public Expr? Priority { get; init; }

    /// <summary>Whether its values are worked out before any event of that time takes place, and not when its own turn comes.</summary>
    public bool UsesValuesFromTriggerTime { get; init; }
}
