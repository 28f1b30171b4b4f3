using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>Holds what is under way in one delay. Its values are states that no formula names, and start at 0.</summary>
internal interface IDelayLine
{
    /// <summary>How many values it holds.</summary>
    int Length { get; }

    /// <summary>The delayed flow. In discrete time, that of the last step.</summary>
    Node Outflow(Node[] held);

    /// <summary>In discrete time its values after a step, and in continuous time their rates.</summary>
    Node[] Advance(Node[] held, Node inflow);
}
