using System.Runtime.CompilerServices;
using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Kernels;

/// <summary>A list of routines with their operands, which together take one step in a frame. Thread-safe.</summary>
/// <param name="routines">Null stands for a column call, whose one operand is its place among <paramref name="calls"/>.</param>
/// <param name="ends">Where each routine's operands end.</param>
internal sealed class FramePass(Routine?[] routines, int[] ends, int[] operands, ColumnCall[] calls)
{
    /// <param name="length">See <see cref="Routine"/>.</param>
    /// <param name="call">Makes a column call, if the pass has any.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Run(byte* frame, nint length = 0, Action<ColumnCall>? call = null)
    {
        fixed (int* first = operands)
        {
            var from = first;
            for (var i = 0; i < routines.Length; i++)
            {
                var to = first + ends[i];
                if (routines[i] is { } routine)
                {
                    routine(frame, from, to, length);
                }
                else
                {
                    call!(calls[*from]);
                }

                from = to;
            }
        }
    }
}

/// <summary>A <see cref="CallFragment"/> with its places in the frame. The result's cell is none of the inputs'.</summary>
internal sealed record ColumnCall(Node Node, int[] Inputs, int Result);
