using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>Gives each value of a block its place in the frame, as a byte offset from the frame's origin.</summary>
/// <remarks>
/// Cells, which hold a value for each lane of the block, lie above the origin, and the first are the slots. Uniform values, which
/// are the same in every lane, lie packed below it.
/// </remarks>
internal sealed class FrameLayout(int blockLanes, int slots)
{
    private readonly Dictionary<NodeList, int> uniformPlaces = [];
    private readonly Stack<int> free = [];

    public int CellBytes => blockLanes * sizeof(double);

    public int Cells { get; private set; } = slots + 1;

    /// <summary>The cell after the slots, which always holds -0. Adding that leaves every number exactly as it is.</summary>
    public int PlaceOfNegativeZero => PlaceOfSlot(slots);

    /// <summary>The node of each uniform value, from the origin downward.</summary>
    public List<Node> Uniforms { get; } = [];

    /// <summary>A frame for one thread, with its constants written, and its origin.</summary>
    public unsafe PinnedBuffer<double> Allocate(out byte* origin)
    {
        var below = Wide.RoundUp(Uniforms.Count);
        var memory = new PinnedBuffer<double>(below + Cells * blockLanes);
        origin = (byte*)(memory.Start + below);
        new Span<double>(origin + PlaceOfNegativeZero, blockLanes).Fill(double.NegativeZero);
        for (var i = 0; i < Uniforms.Count; i++)
        {
            *(double*)(origin + PlaceOfUniform(i)) = Uniforms[i].Constant ?? 0;
        }

        return memory;
    }

    public static int PlaceOfUniform(int index) => -(index + 1) * sizeof(double);

    public static bool IsUniform(int place) => place < 0;

    public int PlaceOfSlot(int slot) => slot * CellBytes;

    /// <summary>The cell that was freed last, since that is likeliest to be in the cache, or else a new one.</summary>
    public int TakeCell() => free.TryPop(out var place) ? place : NewCell();

    /// <summary>A cell that nothing has used.</summary>
    public int NewCell() => Cells++ * CellBytes;

    public void Free(int place) => free.Push(place);

    /// <summary>Where some uniform values lie one after another. The stages of an integrator share one copy of a matrix.</summary>
    public int PlaceOfUniforms(params Node[] nodes)
    {
        var key = new NodeList(nodes);
        if (!uniformPlaces.TryGetValue(key, out var place))
        {
            for (var i = nodes.Length - 1; i >= 0; i--)
            {
                Uniforms.Add(nodes[i]);
            }

            uniformPlaces[key] = place = PlaceOfUniform(Uniforms.Count - 1);
        }

        return place;
    }
}
