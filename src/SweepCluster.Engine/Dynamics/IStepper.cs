using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>A way to take one copy of a model's equations through time. Its slots begin with the states and the flows' amounts.</summary>
internal interface IStepper
{
    Equations Equations { get; }

    /// <summary>The leaves that stand for its slots.</summary>
    Node[] Slots { get; }

    /// <summary>Those of its slots that only steer the steps.</summary>
    Node[] Controls => [];

    /// <inheritdoc cref="Recurrence.Tries"/>
    Node? Tries => null;

    /// <summary>The equations as a row sees them, given the slots at its end.</summary>
    Equations AtRow(Node[] slots) => Equations;

    /// <summary>Gives <c>dt</c> outside any step, if that is not the longest fixed step.</summary>
    Func<Node>? UsualStep => null;

    /// <summary>The slots at the start, which is a warm-up's length before time 0 on the clock.</summary>
    Node[] Start(Node[] states, Node warmUp);

    /// <summary>One step of the warm-up, or of a row.</summary>
    /// <param name="isLive">Whether the lane is still a point with a finite loss.</param>
    Stepped Step(Period period, Node warmUp, Func<Node> isLive);

    /// <summary>The slots once a row has been observed.</summary>
    Node[] AfterRow();
}

/// <param name="Slots">After the step.</param>
internal sealed record Stepped(Node[] Slots)
{
    /// <summary>For the fixed steps of a row: what the step has drawn and rounded.</summary>
    public DrawSet? Draws { get; init; }

    /// <summary>For adaptive steps: whether the lane has yet to reach the row's end.</summary>
    public Node? IsUnfinished { get; init; }

    /// <summary>For adaptive steps: whether the lane has run out of them.</summary>
    public Node? IsExhausted { get; init; }

    /// <summary>For adaptive steps: whether none is short enough for the lane, as when its rates have no finite value.</summary>
    public Node? IsStalled { get; init; }
}
