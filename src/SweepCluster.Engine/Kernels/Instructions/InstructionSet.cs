using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>
/// The IL for each operation at one width. Every method takes its operands from the IL stack and leaves its result there.
/// </summary>
/// <remarks>The three vector classes have the same methods, and <see cref="OneLane"/> has them for a plain double.</remarks>
internal sealed class InstructionSet
{
    /// <summary>Keeps each subroutine alive for as long as the method that calls it.</summary>
    private static readonly ConditionalWeakTable<ILGenerator, List<Subroutine?>> Called = [];

    private readonly Type library;
    private readonly MethodInfo broadcast;
    private readonly ConcurrentDictionary<string, MethodInfo> methods = [];

    /// <param name="broadcast">Passed as a delegate, since a search by name would load a hundred overloads.</param>
    private InstructionSet(SimdWidth width, Type library, Delegate broadcast)
    {
        Lanes = LanesOf(width);
        Vector = broadcast.Method.ReturnType;
        this.broadcast = broadcast.Method;
        this.library = library;
    }

    /// <summary>How many vector registers the CPU has.</summary>
    public static int Registers => Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? 32 : 16;

    public int Lanes { get; }

    public Type Vector { get; }

    public static int LanesOf(SimdWidth width) => (int)width / 64;

    public static InstructionSet For(SimdWidth width) => width switch
    {
        SimdWidth.Bits512 => new(width, typeof(Vector512), new Func<double, Vector512<double>>(Vector512.Create)),
        SimdWidth.Bits256 => new(width, typeof(Vector256), new Func<double, Vector256<double>>(Vector256.Create)),
        SimdWidth.Bits128 => new(width, typeof(Vector128), new Func<double, Vector128<double>>(Vector128.Create)),
        SimdWidth.Scalar => new(width, typeof(OneLane), new Func<double, double>(OneLane.Create)),
        _ => throw new ArgumentOutOfRangeException(nameof(width)),
    };

    public void Broadcast(ILGenerator il) => il.Emit(OpCodes.Call, broadcast);

    public void Constant(ILGenerator il, double value)
    {
        il.Emit(OpCodes.Ldc_R8, value);
        Broadcast(il);
    }

    public void Arithmetic(ILGenerator il, Operation operation)
    {
        if (!operation.IsLibraryCall())
        {
            Call(il, operation == Operation.MultiplyAdd ? nameof(OneLane.FusedMultiplyAdd) : operation.ToString(), operation.Arity());
            return;
        }

        if (operation.Arity() == 1)
        {
            il.Emit(OpCodes.Dup);
        }

        il.Emit(OpCodes.Ldc_I4, (int)operation);
        il.Emit(OpCodes.Call, typeof(InstructionSet).GetMethod(nameof(EachLane))!.MakeGenericMethod(Vector));
    }

    /// <summary>A library call of more than two arguments. They are loaded here, and handed over in an array.</summary>
    public void CallWithArray(ILGenerator il, Node node, Action<Node> load)
    {
        Called.GetOrCreateValue(il).Add(node.Subroutine);
        il.Emit(OpCodes.Ldc_I4, node.Arguments.Length);
        il.Emit(OpCodes.Newarr, Vector);
        foreach (var (place, argument) in node.Arguments.Index())
        {
            il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Ldc_I4, place);
            load(argument);
            il.Emit(OpCodes.Stelem, Vector);
        }

        il.Emit(OpCodes.Ldc_I4, (int)node.Operation!.Value);
        il.Emit(OpCodes.Ldc_I8, node.Subroutine?.Handle ?? 0L);
        il.Emit(OpCodes.Call, typeof(InstructionSet).GetMethod(nameof(EachLaneOfArray))!.MakeGenericMethod(Vector));
    }

    public static TVector EachLaneOfArray<TVector>(TVector[] arguments, Operation operation, long subroutine)
        where TVector : unmanaged
    {
        var result = default(TVector);
        var results = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref result));
        var lanes = results.Length;
        double Argument(int place, int lane) => MemoryMarshal.Cast<TVector, double>(arguments.AsSpan())[place * lanes + lane];

        if (operation == Operation.Subroutine)
        {
            Subroutine.Of((nint)subroutine).Fill(results, arguments.Length, Argument);
            return result;
        }

        for (var lane = 0; lane < lanes; lane++)
        {
            results[lane] = operation.Apply(Argument(0, lane), Argument(1, lane), Argument(2, lane));
        }

        return result;
    }

    public void Call(ILGenerator il, string name, int operands = 2) =>
        il.Emit(OpCodes.Call, methods.GetOrAdd(name, _ => Find(name, operands)));

    /// <summary>Calls the C library once for each lane. An operation of one argument ignores the second.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static TVector EachLane<TVector>(TVector a, TVector b, Operation operation)
        where TVector : unmanaged
    {
        var left = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref a));
        var right = MemoryMarshal.Cast<TVector, double>(new Span<TVector>(ref b));

        // The lanes that hold one point's derivatives all have the same arguments, so they share one call.
        var before = (0L, 0L);
        for (var lane = 0; lane < left.Length; lane++)
        {
            var bits = (BitConverter.DoubleToInt64Bits(left[lane]), BitConverter.DoubleToInt64Bits(right[lane]));
            left[lane] = lane > 0 && bits == before ? left[lane - 1] : operation.Apply(left[lane], right[lane], 0);
            before = bits;
        }

        return a;
    }

    // The JIT turns an operator straight into an instruction. It must inline the named method, and a long kernel exhausts its budget.
    private static string? OperatorFor(string method) => method switch
    {
        nameof(OneLane.Add) => "op_Addition",
        nameof(OneLane.Subtract) => "op_Subtraction",
        nameof(OneLane.Multiply) => "op_Multiply",
        nameof(OneLane.Divide) => "op_Division",
        nameof(OneLane.Negate) => "op_UnaryNegation",
        _ => null,
    };

    private MethodInfo Find(string name, int operands)
    {
        bool TakesVectors(ParameterInfo[] all) => all.Length == operands && all.All(one => one.ParameterType == Vector);

        var members = Lanes > 1 && OperatorFor(name) is { } symbol ? Vector.GetMember(symbol) : library.GetMember(name);
        return members.Cast<MethodInfo>()
            .Where(method => method.IsStatic && (!method.IsGenericMethod || method.GetGenericArguments().Length == 1))
            .Select(method => method.IsGenericMethod ? method.MakeGenericMethod(typeof(double)) : method)
            .First(method => TakesVectors(method.GetParameters()));
    }
}
