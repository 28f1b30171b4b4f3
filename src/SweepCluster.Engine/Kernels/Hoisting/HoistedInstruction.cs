using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Kernels;

/// <summary>Computes one hoisted node in an <see cref="Evaluator"/>'s memory: a scalar, a table or a lane array.</summary>
internal sealed unsafe class HoistedInstruction
{
    private readonly Leaf? leaf;
    private readonly Operation operation;
    private readonly bool hasVectorForm;
    private readonly Operand result;
    private readonly Operand a;
    private readonly Operand b;
    private readonly Operand c;
    private readonly Subroutine? subroutine;
    private readonly Operand[] arguments = [];

    public HoistedInstruction(Node node, Func<Node, Operand> operandOf)
    {
        Dependence = node.Dependence;
        leaf = node.Leaf;
        result = operandOf(node);
        if (node.Operation is not null)
        {
            operation = node.Operation.Value;
            hasVectorForm = WideOperations.Has(operation);
            CyclesPerValue = (2 + operation.Cycles()) / Wide.Count;
            var (first, second, third) = node.Arguments.AsThree();
            (a, b, c) = (operandOf(first), operandOf(second), operandOf(third));
            subroutine = node.Subroutine;
            arguments = subroutine is null ? [] : [.. node.Arguments.Select(operandOf)];
        }
    }

    public Dependence Dependence { get; }

    public double CyclesPerValue { get; }

    /// <summary>The commonest operations each get an inlined loop, since choosing an operation takes longer than doing it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(int length, RegionInputs inputs)
    {
        switch (operation)
        {
            case var _ when !hasVectorForm:
                OneByOne(length, inputs);
                break;
            case Operation.Add:
                EightByEight(Operation.Add, length);
                break;
            case Operation.Subtract:
                EightByEight(Operation.Subtract, length);
                break;
            case Operation.Multiply:
                EightByEight(Operation.Multiply, length);
                break;
            case Operation.If:
                EightByEight(Operation.If, length);
                break;
            default:
                EightByEight(operation, length);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EightByEight(Operation known, int length)
    {
        // Copied to locals, or each store would make the JIT load the fields again.
        var (x, y, z) = (a, b, c);
        var to = result.Start;
        for (nint i = 0; i < length; i += Wide.Count)
        {
            *(Eight*)(to + i) = WideOperations.Apply(known, *(Eight*)x.At(i), *(Eight*)y.At(i), *(Eight*)z.At(i));
        }
    }

    private void OneByOne(int length, RegionInputs inputs)
    {
        var values = new Span<double>(result.Start, result.IsScalar ? CompiledModel.ScalarStride : length);
        if (subroutine is not null)
        {
            subroutine.Fill(values, arguments.Length, (argument, lane) => *arguments[argument].At(lane));
        }
        else if (result.IsScalar)
        {
            values.Fill(leaf is null ? operation.Apply(*a.Start, *b.Start, *c.Start) : inputs.Scalar(leaf));
        }
        else if (leaf is not null)
        {
            inputs.Fill(leaf, values);
        }
        else
        {
            for (var i = 0; i < length; i++)
            {
                values[i] = operation.Apply(*a.At(i), *b.At(i), *c.At(i));
            }
        }
    }

    /// <summary>An array, or a scalar that stands for every element.</summary>
    internal readonly struct Operand(double* start, bool isScalar)
    {
        private readonly nint indexMask = isScalar ? 0 : -1;

        public double* Start => start;

        public bool IsScalar => indexMask == 0;

        public double* At(nint index) => start + (index & indexMask);
    }
}
