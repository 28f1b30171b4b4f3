namespace SweepCluster.Engine.Grids;

/// <summary>What a phase wants from a <see cref="Walker"/>. Both arrays are by profile entry.</summary>
internal interface IPointSink
{
    /// <summary>A point is wanted if its loss is within the bound of any of its entries. Bounds may fall as points are taken.</summary>
    double[] Bounds { get; }

    /// <summary>A point is not even simulated if any of its entries is ruled out.</summary>
    bool[]? RuledOut { get; }

    /// <summary>The best point so far of each entry, if the sink may also be handed points from outside its tiles.</summary>
    Minima? Profiles { get; }

    /// <summary>Receives a wanted point, whose loss is finite. The feed tells which it is.</summary>
    void Take(PointFeed feed, double loss);
}
