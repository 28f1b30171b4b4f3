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
    /// The operands of each set of sums are its weights, the bytes that the places of its rounded terms and of all its terms take,
    /// what each sum starts from, each one's result, and the places of the values. Weights and places lie term by term.
    /// </summary>
    public void Sums(SumKind kind)
    {
        const int FirstStart = 3;

        var abreast = kind.Abreast;
        il.Emit(LoadOperands);
        il.Emit(OpCodes.Stloc, cursor);
        var next = Here();
        il.Emit(OpCodes.Ldloc, cursor);
        var header = Keep(typeof(nint));
        var weights = Address(header, 0);
        il.Advance(cursor, (FirstStart + 2 * abreast) * sizeof(int));
        Operand(header, 1);
        il.Offset(cursor);
        var roundedEnd = Keep(typeof(nint));
        Operand(header, 2);
        il.Offset(cursor);
        var end = Keep(typeof(nint));

        var sums = new LocalBuilder[abreast][];
        for (var sum = 0; sum < abreast; sum++)
        {
            sums[sum] = StartSum(kind.HasStarts ? Address(header, FirstStart + sum) : null);
        }

        if (kind.HasRounded)
        {
            AddTerms(sums, weights, roundedEnd, kind.SharesValues, isFused: false);
        }

        AddTerms(sums, weights, end, kind.SharesValues, isFused: true);
        for (var sum = 0; sum < abreast; sum++)
        {
            var result = Address(header, FirstStart + abreast + sum);
            for (var vector = 0; vector < vectors; vector++)
            {
                StoreVector(result, vector, sums[sum][vector]);
            }
        }

        RepeatToEnd(next);
    }

    private LocalBuilder[] StartSum(LocalBuilder? start)
    {
        var sum = new LocalBuilder[vectors];
        for (var vector = 0; vector < vectors; vector++)
        {
            if (start is null)
            {
                instructions.Constant(il, double.NegativeZero);
            }
            else
            {
                LoadVector(start, vector);
            }

            sum[vector] = Keep(instructions.Vector);
        }

        return sum;
    }

    private void AddTerms(LocalBuilder[][] sums, LocalBuilder weights, LocalBuilder end, bool sharesValues, bool isFused)
    {
        var test = il.DefineLabel();
        il.Emit(OpCodes.Br, test);
        var next = Here();
        var sets = sums.Chunk(sharesValues ? sums.Length : 1).ToList();
        for (var set = 0; set < sets.Count; set++)
        {
            AddProducts(sets[set], weights, firstWeight: set, Address(cursor, set), isFused);
        }

        il.Advance(weights, sums.Length * sizeof(double));
        il.Advance(cursor, sets.Count * sizeof(int));
        il.MarkLabel(test);
        il.Emit(OpCodes.Ldloc, cursor);
        il.Emit(OpCodes.Ldloc, end);
        il.Emit(OpCodes.Blt_Un, next);
    }

    // Adds one value to some sums. Of the weights and the value's vectors, the fewer stay in registers while the others pass by.
    private void AddProducts(LocalBuilder[][] sums, LocalBuilder weights, int firstWeight, LocalBuilder value, bool isFused)
    {
        var heldWeights = new LocalBuilder?[sums.Length];
        var heldVectors = new LocalBuilder?[vectors];
        for (var i = 0; i < sums.Length * vectors; i++)
        {
            var (sum, vector) = sums.Length <= vectors ? (i % sums.Length, i / sums.Length) : (i / vectors, i % vectors);
            var weight = heldWeights[sum] ??= Broadcast(weights, firstWeight + sum);
            if (heldVectors[vector] is not { } loaded)
            {
                LoadVector(value, vector);
                heldVectors[vector] = loaded = Keep(instructions.Vector);
            }

            il.Emit(OpCodes.Ldloc, weight);
            il.Emit(OpCodes.Ldloc, loaded);
            if (!isFused)
            {
                instructions.Arithmetic(il, Operation.Multiply);
            }

            il.Emit(OpCodes.Ldloc, sums[sum][vector]);
            instructions.Arithmetic(il, isFused ? Operation.MultiplyAdd : Operation.Add);
            il.Emit(OpCodes.Stloc, sums[sum][vector]);
        }
    }

    /// <param name="compute">
    /// Given a vector and a way to load an input's, it computes the result and returns the local that holds it.
    /// </param>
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
        RepeatToEnd(next);
    }

    private void RepeatToEnd(Label next)
    {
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

/// <summary>What a routine for sums is compiled for.</summary>
/// <param name="Abreast">How many sums a set has. They are computed side by side.</param>
/// <param name="SharesValues">Whether the sums of a set have the same values, so that a term has one place and is loaded once.</param>
internal sealed record SumKind(int Abreast, bool SharesValues, bool HasStarts, bool HasRounded);
