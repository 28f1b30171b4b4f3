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

    /// <summary>If there is one, the fragment's results are the epilogue's and not the total.</summary>
    public Epilogue? Epilogue { get; private init; }

    public int Fused => Values.Length - Rounded;

    public SumFragment WithEpilogue(Epilogue epilogue) => new()
    {
        Shape = $"{Shape} as {epilogue.Shape}",
        Inputs = [.. Inputs, .. epilogue.Parts.SelectMany(epilogue.LoadedBy)],
        Results = epilogue.Results,
        Total = Total,
        Start = Start,
        Values = Values,
        Weights = Weights,
        Rounded = Rounded,
        Epilogue = epilogue,
    };
}
