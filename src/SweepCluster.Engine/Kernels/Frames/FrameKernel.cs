using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// The <see cref="Kernel"/> of a large model. It takes each block into a frame of its own and runs passes there. Not thread-safe.
/// </summary>
internal sealed unsafe class FrameKernel
{
    private const int SlotBytes = CompiledModel.LaneStride * sizeof(double);

    private readonly FrameProgram program;
    private readonly PinnedBuffer<double> memory;
    private readonly byte* frame;
    private readonly int cellBytes;
    private readonly int lanes;
    private long batch = -1;

    public FrameKernel(FrameProgram program)
    {
        this.program = program;
        cellBytes = program.Layout.CellBytes;
        lanes = cellBytes / sizeof(double);
        memory = program.Layout.Allocate(out frame);
    }

    public int Run(KernelCall* call)
    {
        if (call->Batch != batch)
        {
            batch = call->Batch;
            foreach (var scalar in program.Scalars)
            {
                *(double*)(frame + scalar.To) = call->Arena[scalar.From];
            }
        }

        var kept = 0;
        for (var block = call->Blocks; block < call->BlocksEnd; block++)
        {
            var lane = *block;
            if (RunBlock(call, lane))
            {
                call->Kept[kept++] = lane;
            }
        }

        GC.KeepAlive(memory);
        return kept;
    }

    /// <param name="lane">The block's first, in bytes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RunBlock(KernelCall* call, int lane)
    {
        var from = (byte*)call->From + lane;
        var to = (byte*)call->To + lane;
        var bounds = (double*)((byte*)call->LaneBounds + lane);
        if (call->ChecksFirst != 0 && !IsWithin((double*)from, bounds, call->RowBound))
        {
            return false;
        }

        for (var slot = 0; slot < program.Slots; slot++)
        {
            CopyCell(from + (nint)slot * SlotBytes, frame + slot * cellBytes);
        }

        foreach (var array in program.LaneArrays)
        {
            CopyCell((byte*)(call->Arena + array.From) + lane, frame + array.To);
        }

        program.SetUp.Run(frame);
        for (var step = call->FirstStep; step < call->EndStep;)
        {
            var stop = Math.Min(step + call->StepsBetweenChecks, call->EndStep);
            do
            {
                step = TakeRow(call, step);
                call->StepsTaken += program.Loop.Steps * sizeof(double);
            }
            while (step < stop);

            if (!IsWithin((double*)frame, bounds, call->RowBound))
            {
                CopyCell(frame, to);
                return false;
            }
        }

        for (var slot = 0; slot < program.Slots; slot++)
        {
            CopyCell(frame + slot * cellBytes, to + (nint)slot * SlotBytes);
        }

        return true;
    }

    // The row's end reads the tables' entries for the step just taken, which are still in the frame.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private nint TakeRow(KernelCall* call, nint step)
    {
        for (var left = program.Loop.Steps; left > 0; left--)
        {
            foreach (var table in program.Tables)
            {
                *(double*)(frame + table.To) = *(double*)((byte*)call->Tables[table.From] + step);
            }

            do
            {
                Interrupt.Poll();
                program.Step.Run(frame);
            }
            while (program.RepeatingSlot is { } slot && AnyIsTrue((double*)(frame + slot * cellBytes)));

            step += sizeof(double);
        }

        program.RowEnd.Run(frame);
        return step;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AnyIsTrue(double* conditions)
    {
        for (var lane = 0; lane < lanes; lane++)
        {
            if (conditions[lane] >= 0.5)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsWithin(double* losses, double* laneBounds, double rowBound)
    {
        for (var lane = 0; lane < lanes; lane++)
        {
            if (losses[lane] <= double.MaxNative(rowBound, laneBounds[lane]))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CopyCell(byte* from, byte* to) => Unsafe.CopyBlockUnaligned(to, from, (uint)cellBytes);
}
