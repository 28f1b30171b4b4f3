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
    /// <param name="polls">Whether it must look for an <see cref="Interrupt"/>. One that works in a frame always does.</param>
    public static Kernel KernelFor(this CompiledModel model, bool warmUp, SimdWidth width, int vectors, bool polls = false)
    {
        var variant = new KernelVariant(warmUp, width, vectors, polls || model.IsInFrame);
        var create = model.Code.Get(variant, () => Compile(model, variant));
        return create();
    }

    private static unsafe Func<Kernel> Compile(CompiledModel model, KernelVariant variant)
    {
        var loop = variant.IsWarmUp ? model.Recurrence.WarmUp! : model.Recurrence.Main;
        var instructions = InstructionSet.For(variant.Width);
        if (!model.IsInFrame && KernelEmitter.Emit(model, loop, instructions, variant) is { } kernel)
        {
            return () => kernel;
        }

        var program = new FrameProgram(model, loop, instructions, variant.Vectors);
        return () => new FrameKernel(program).Run;
    }
}
