namespace SweepCluster.Engine.Compiler;

/// <summary>A whole simulation as nodes: slots, their first values, and how each step replaces them. It knows no epidemics.</summary>
internal sealed record Recurrence
{
    public required Graph Graph { get; init; }

    public required Timeline Timeline { get; init; }

    /// <summary>The leaves that stand for the slots. The first is the loss, which never falls.</summary>
    public required IReadOnlyList<Node> Slots { get; init; }

    public required IReadOnlyList<Node> Initial { get; init; }

    /// <summary>One row that leads up to time 0.</summary>
    public required Loop? WarmUp { get; init; }

    public required Loop Main { get; init; }

    /// <summary>What must hold for a point to be part of the grid.</summary>
    public required IReadOnlyList<Constraint> Constraints { get; init; }

    /// <summary>The model's parameters, and after them any formulas that the caller asked for.</summary>
    public required IReadOnlyList<Node> Values { get; init; }

    public IEnumerable<Node> Updates => Main.Updates.Concat(WarmUp?.Updates ?? []);
}

/// <summary>The new value of every slot after each of a row's steps, and then once more at the row's end.</summary>
internal sealed record Loop(int Steps, IReadOnlyList<Node> Step, IReadOnlyList<Node> RowEnd)
{
    public IEnumerable<Node> Updates => Step.Concat(RowEnd);
}

/// <param name="Subject">What is constrained: a parameter's name, or words such as "the initial S".</param>
internal sealed record Constraint(string Subject, Node Value, Models.Bound Bound, Node Holds)
{
    public string Describe(double value) => $"{Subject} is {value:G6}, but must be {Bound}";
}
