using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Kernels;

/// <summary>A list of routines with their operands, which together take one step in a frame. Thread-safe.</summary>
/// <param name="ends">Where each routine's operands end.</param>
internal sealed class FramePass(Routine[] routines, int[] ends, int[] operands)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Run(byte* frame)
    {
        fixed (int* first = operands)
        {
            var from = first;
            for (var i = 0; i < routines.Length; i++)
            {
                var to = first + ends[i];
                routines[i](frame, from, to);
                from = to;
            }
        }
    }
}
