using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>Writes one <see cref="Routine"/> as IL. Its result may take the place of any of its inputs that is not uniform.</summary>
internal sealed class RoutineEmitter(ILGenerator il, InstructionSet instructions, int vectors)
{
    // The arguments, after the delegate's target.
    private static readonly OpCode LoadFrame = OpCodes.Ldarg_1;
    private static readonly OpCode LoadOperands = OpCodes.Ldarg_2;
    private static readonly OpCode LoadEnd = OpCodes.Ldarg_3;

    private readonly LocalBuilder cursor = il.DeclareLocal(typeof(nint));

    public void Formula(FormulaFragment example, Func<Node, bool> isUniform) => ForEach(example.Inputs, isUniform, (vector, load) =>
    {
        var values = new Dictionary<Node, LocalBuilder>();
        void Load(Node node)
        {
            if (values.TryGetValue(node, out var local))
            {
                il.Emit(OpCodes.Ldloc, local);
            }
            else
            {
                load(Array.IndexOf(example.Inputs, node), vector);
            }
        }

        var emitter = new OperationEmitter(il, instructions, Load, values.ContainsKey);
        foreach (var node in example.Operations)
        {
            emitter.Compute(node);
            values[node] = Keep(instructions.Vector);
        }

        return values[example.Result];
    });

    public void Copy(bool fromUniform) => ForEach([fromUniform], isUniform => isUniform, (vector, load) =>
    {
        load(0, vector);
        return Keep(instructions.Vector);
    });

    /// <summary>
    /// Computes some sums side by side. The operands are their weights, the bytes that the places of the rounded terms take, what each
    /// sum starts from, each one's result, and the places of the values. Weights and places lie term by term.
    /// </summary>
    public void Sums(int abreast)
    {
        const int FirstStart = 2;

        il.Emit(LoadOperands);
        var header = Keep(typeof(nint));
        var weights = Address(header, 0);
        il.Emit(LoadOperands);
        il.Offset(null, (FirstStart + 2 * abreast) * sizeof(int));
        il.Emit(OpCodes.Stloc, cursor);
        Operand(header, 1);
        il.Offset(cursor);
        var roundedEnd = Keep(typeof(nint));
        il.Emit(LoadEnd);
        var end = Keep(typeof(nint));

        var sums = new LocalBuilder[abreast][];
        for (var sum = 0; sum < abreast; sum++)
        {
            var start = Address(header, FirstStart + sum);
            sums[sum] = new LocalBuilder[vectors];
            for (var vector = 0; vector < vectors; vector++)
            {
                LoadVector(start, vector);
                sums[sum][vector] = Keep(instructions.Vector);
            }
        }

        AddTerms(sums, weights, roundedEnd, isFused: false);
        AddTerms(sums, weights, end, isFused: true);
        for (var sum = 0; sum < abreast; sum++)
        {
            var result = Address(header, FirstStart + abreast + sum);
            for (var vector = 0; vector < vectors; vector++)
            {
                StoreVector(result, vector, sums[sum][vector]);
            }
        }

        il.Emit(OpCodes.Ret);
    }

    private void AddTerms(LocalBuilder[][] sums, LocalBuilder weights, LocalBuilder end, bool isFused)
    {
        var test = il.DefineLabel();
        il.Emit(OpCodes.Br, test);
        var next = Here();
        for (var sum = 0; sum < sums.Length; sum++)
        {
            var weight = Broadcast(weights, sum);
            var value = Address(cursor, sum);
            for (var vector = 0; vector < vectors; vector++)
            {
                il.Emit(OpCodes.Ldloc, weight);
                LoadVector(value, vector);
                if (!isFused)
                {
                    instructions.Arithmetic(il, Operation.Multiply);
                }

                il.Emit(OpCodes.Ldloc, sums[sum][vector]);
                instructions.Arithmetic(il, isFused ? Operation.MultiplyAdd : Operation.Add);
                il.Emit(OpCodes.Stloc, sums[sum][vector]);
            }
        }

        il.Advance(weights, sums.Length * sizeof(double));
        il.Advance(cursor, sums.Length * sizeof(int));
        il.MarkLabel(test);
        il.Emit(OpCodes.Ldloc, cursor);
        il.Emit(OpCodes.Ldloc, end);
        il.Emit(OpCodes.Blt_Un, next);
    }

    /// <param name="compute">Given a vector and a way to load an input's, it computes the result and returns the local that holds it.</param>
    private void ForEach<T>(T[] inputs, Func<T, bool> isUniform, Func<int, Action<int, int>, LocalBuilder> compute)
    {
        il.Emit(LoadOperands);
        il.Emit(OpCodes.Stloc, cursor);
        var next = Here();

        // A uniform input is held as a vector, and any other as its address.
        var held = new LocalBuilder[inputs.Length];
        for (var input = 0; input < inputs.Length; input++)
        {
            var address = Address(cursor, input);
            held[input] = isUniform(inputs[input]) ? Broadcast(address, 0) : address;
        }

        void Load(int input, int vector)
        {
            if (isUniform(inputs[input]))
            {
                il.Emit(OpCodes.Ldloc, held[input]);
            }
            else
            {
                LoadVector(held[input], vector);
            }
        }

        var result = Address(cursor, inputs.Length);
        for (var vector = 0; vector < vectors; vector++)
        {
            StoreVector(result, vector, compute(vector, Load));
        }

        il.Advance(cursor, (inputs.Length + 1) * sizeof(int));
        il.Emit(OpCodes.Ldloc, cursor);
        il.Emit(LoadEnd);
        il.Emit(OpCodes.Blt_Un, next);
        il.Emit(OpCodes.Ret);
    }

    private void Operand(LocalBuilder operands, int index)
    {
        il.Emit(OpCodes.Ldloc, operands);
        il.Offset(null, index * sizeof(int));
        il.Emit(OpCodes.Ldind_I4);
        il.Emit(OpCodes.Conv_I);
    }

    private LocalBuilder Address(LocalBuilder operands, int index)
    {
        Operand(operands, index);
        il.Emit(LoadFrame);
        il.Emit(OpCodes.Add);
        return Keep(typeof(nint));
    }

    private LocalBuilder Broadcast(LocalBuilder address, int index)
    {
        il.Emit(OpCodes.Ldloc, address);
        il.Offset(null, index * sizeof(double));
        il.Emit(OpCodes.Ldind_R8);
        instructions.Broadcast(il);
        return Keep(instructions.Vector);
    }

    private void LoadVector(LocalBuilder address, int vector)
    {
        il.Emit(OpCodes.Ldloc, address);
        il.Offset(null, vector * instructions.Lanes * sizeof(double));
        il.Emit(OpCodes.Ldobj, instructions.Vector);
    }

    private void StoreVector(LocalBuilder address, int vector, LocalBuilder value)
    {
        il.Emit(OpCodes.Ldloc, address);
        il.Offset(null, vector * instructions.Lanes * sizeof(double));
        il.Emit(OpCodes.Ldloc, value);
        il.Emit(OpCodes.Stobj, instructions.Vector);
    }

    private LocalBuilder Keep(Type type)
    {
        var local = il.DeclareLocal(type);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private Label Here()
    {
        var label = il.DefineLabel();
        il.MarkLabel(label);
        return label;
    }
}
