using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Engine.Kernels;

/// <summary>Works out some formulas of axes at one point. Thread-safe.</summary>
/// <param name="point">The value of each axis.</param>
/// <param name="results">Receives the value of each formula.</param>
internal delegate void PointKernel(double[] point, double[] results);

internal static class PointKernels
{
    public static PointKernel Compile(Node[] formulas)
    {
        var method = new DynamicMethod("SweepPoint", null, [typeof(double[]), typeof(double[])], typeof(OneLane), skipVisibility: true);
        var il = method.GetILGenerator();
        var locals = new Dictionary<Node, LocalBuilder>();
        void Load(Node node) => il.Emit(OpCodes.Ldloc, locals[node]);

        var operations = new OperationEmitter(il, InstructionSet.For(SimdWidth.Scalar), Load, _ => true);
        foreach (var node in Node.Reach(formulas))
        {
            if (node.Constant is { } constant)
            {
                il.Emit(OpCodes.Ldc_R8, constant);
            }
            else if (node.Leaf is { } axis)
            {
                il.Emit(OpCodes.Ldarg_0);
                il.Emit(OpCodes.Ldc_I4, axis.Index);
                il.Emit(OpCodes.Ldelem_R8);
            }
            else if (node.Operation == Operation.Log)
            {
                // For one lane, the C library's is much quicker than the vector one, both to compile and to run.
                Load(node.Arguments[0]);
                il.Emit(OpCodes.Call, new Func<double, double>(Math.Log).Method);
            }
            else
            {
                operations.Compute(node);
            }

            il.Emit(OpCodes.Stloc, locals[node] = il.DeclareLocal(typeof(double)));
        }

        foreach (var (place, formula) in formulas.Index())
        {
            il.Emit(OpCodes.Ldarg_1);
            il.Emit(OpCodes.Ldc_I4, place);
            Load(formula);
            il.Emit(OpCodes.Stelem_R8);
        }

        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<PointKernel>();
    }
}
