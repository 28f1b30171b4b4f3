using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A long sum of values times weights that are the same in every lane, such as a row of a contact matrix.</summary>
internal sealed class SumFragment : Fragment
{
    /// <summary>The weight of a value that is simply added. It belongs to no graph.</summary>
    public static readonly Node Plus = new() { Id = -1, Constant = 1 };

    /// <summary>The weight of a value that is simply subtracted. It belongs to no graph.</summary>
    public static readonly Node Minus = new() { Id = -2, Constant = -1 };

    public required Node Total { get; init; }

    /// <summary>Null where it starts with its first product.</summary>
    public required Node? Start { get; init; }

    public required Node[] Values { get; init; }

    public required Node[] Weights { get; init; }

    /// <summary>How many products, from the first, are rounded before they are added. The others are fused.</summary>
    public required int Rounded { get; init; }

    /// <summary>Where it has one, its results are the fragment's.</summary>
    public Finish? Finish { get; private init; }

    public int Fused => Values.Length - Rounded;

    public SumFragment FinishedBy(Finish finish) => new()
    {
        Shape = $"{Shape} as {finish.Shape}",
        Inputs = [.. Inputs, .. finish.Parts.SelectMany(finish.LoadedBy)],
        Results = finish.Results,
        Total = Total,
        Start = Start,
        Values = Values,
        Weights = Weights,
        Rounded = Rounded,
        Finish = finish,
    };
}
