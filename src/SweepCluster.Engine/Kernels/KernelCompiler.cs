using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>Compiles a model's loops: a small one to a method that works in registers, and a large one to passes over a frame.</summary>
internal static class KernelCompiler
{
    /// <summary>Enough to pay for finding a fragment's operands. With more, the frames of large models would leave the cache.</summary>
    private const int MostVectorsInFrame = 6;

    /// <summary>As many vectors as suit a block of the model, or fewer where that pads less of the last block.</summary>
    public static int VectorsFor(this CompiledModel model, int lanes, SimdWidth width)
    {
        var most = model.IsInFrame ? MostVectorsInFrame : new Schedule(model, model.Recurrence.Main.Step).MostInFlight;
        var needed = (int)Math.Ceiling((double)lanes / InstructionSet.LanesOf(width));
        var blocks = (needed + most - 1) / most;
        return (needed + blocks - 1) / blocks;
    }

    /// <summary>A kernel for one thread. Its code is compiled once.</summary>
    public static Kernel KernelFor(this CompiledModel model, bool warmUp, SimdWidth width, int vectors)
    {
        var loop = warmUp ? model.Recurrence.WarmUp! : model.Recurrence.Main;
        var create = model.Code.Get(new(warmUp, width, vectors), () => Compile(model, loop, InstructionSet.For(width), vectors));
        return create();
    }

    private static unsafe Func<Kernel> Compile(CompiledModel model, Loop loop, InstructionSet instructions, int vectors)
    {
        if (!model.IsInFrame && KernelEmitter.Emit(model, loop, instructions, vectors) is { } kernel)
        {
            return () => kernel;
        }

        var program = new FrameProgram(model, loop, Routines.For(instructions, vectors));
        return () => new FrameKernel(program).Run;
    }
}
