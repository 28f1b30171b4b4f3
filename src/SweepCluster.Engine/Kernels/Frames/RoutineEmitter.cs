using System.Reflection.Emit;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Kernels;

/// <summary>Writes one <see cref="Routine"/> as IL. A result may take the place of any input that is not uniform.</summary>
internal sealed class RoutineEmitter(ILGenerator il, InstructionSet instructions, int vectors, bool hasStrips)
{
    private readonly FrameAccess frame = new(il, instructions, hasStrips ? vectors * instructions.Lanes * sizeof(double) : null);

    /// <summary>The operands are each fragment's inputs and then its results.</summary>
    public void Formula(FormulaFragment example, Func<Node, bool> isUniform) => frame.Repeat(() => Compute(example, isUniform, []));

    /// <summary>The operands are pairs of a source and a destination.</summary>
    public void Copy(bool fromUniform) => frame.Repeat(() =>
    {
        var source = frame.NextPlace();
        var destination = frame.NextPlace();
        for (var vector = 0; vector < vectors; vector++)
        {
            frame.Store(destination, vector, fromUniform ? frame.Broadcast(source, 0) : frame.Load(source, vector));
        }
    });

    /// <summary>
    /// The operands of each set are, in order:
    /// its weights;
    /// the start of each sum, if any has one;
    /// for each segment, its length in bytes if it is a loop, and then its values;
    /// for each sum, its result, or else the inputs and results of each part of its epilogue.
    /// </summary>
    public void Sums(SumSet example, Func<Node, bool> isUniform) => frame.Repeat(() =>
    {
        var weights = frame.NextPlace();
        var totals = example.Sums.ConvertAll(_ => StartSum(example.HasStarts ? frame.NextPlace() : null));
        foreach (var (kind, _) in example.Segments)
        {
            if (kind.IsLoop)
            {
                frame.RepeatForCountedOperands(() => AddColumn(kind, totals, weights));
            }
            else
            {
                AddColumn(kind, totals, weights);
            }
        }

        var sum = example.Sums[0];
        foreach (var total in totals)
        {
            if (sum.Epilogue is { } epilogue)
            {
                var known = new Dictionary<Node, Func<int, LocalBuilder>> { [sum.Total] = vector => total[vector] };
                epilogue.Parts.ForEach(part => Compute(part, isUniform, known));
                continue;
            }

            var result = frame.NextPlace();
            for (var vector = 0; vector < vectors; vector++)
            {
                frame.Store(result, vector, total[vector]);
            }
        }
    });

    private LocalBuilder[] StartSum(LocalBuilder? start)
    {
        var sum = new LocalBuilder[vectors];
        for (var vector = 0; vector < vectors; vector++)
        {
            sum[vector] = start is null ? frame.Constant(double.NegativeZero) : frame.Load(start, vector);
        }

        return sum;
    }

    private void AddColumn(ColumnKind kind, List<LocalBuilder[]> totals, LocalBuilder weights)
    {
        var sums = totals.Where((_, sum) => (kind.SumMask & (1 << sum)) != 0).ToList();
        void Add(LocalBuilder value, int first, int count) =>
            AddValue(value, sums.GetRange(first, count), kind.Weighting, sum => frame.Broadcast(weights, first + sum));

        // Loads limit the speed of fused terms, so two sums that happen to have the same value in a column load it once.
        void AddPair(LocalBuilder value, LocalBuilder other, int first) => frame.IfSame(value, other, () => Add(value, first, 2), () =>
        {
            Add(value, first, 1);
            Add(other, first + 1, 1);
        });

        var sharing = kind.SharesValue ? sums.Count : 1;
        var paired = kind is { SharesValue: false, Weighting: Weighting.Fused } ? sums.Count / 2 * 2 : 0;
        for (var first = 0; first < paired; first += 2)
        {
            AddPair(frame.NextPlace(), frame.NextPlace(), first);
        }

        for (var first = paired; first < sums.Count; first += sharing)
        {
            Add(frame.NextPlace(), first, sharing);
        }

        if (kind.Weighting != Weighting.None)
        {
            il.Advance(weights, sums.Count * sizeof(double));
        }
    }

    // The inner loop is over the sums or over the vectors, whichever are fewer, since its operands must stay in registers.
    private void AddValue(LocalBuilder value, List<LocalBuilder[]> sums, Weighting weighting, Func<int, LocalBuilder> loadWeight)
    {
        var heldWeights = new LocalBuilder?[sums.Count];
        var heldVectors = new LocalBuilder?[vectors];
        var sumsAreInner = sums.Count <= vectors;
        for (var i = 0; i < sums.Count * vectors; i++)
        {
            var (sum, vector) = sumsAreInner ? (i % sums.Count, i / sums.Count) : (i / vectors, i % vectors);

            // The JIT folds a load into its operation only if nothing comes between them.
            var weight = weighting == Weighting.None ? null : (heldWeights[sum] ??= loadWeight(sum));
            var loaded = heldVectors[vector] ??= frame.Load(value, vector);
            if (weight is not null)
            {
                il.Emit(OpCodes.Ldloc, weight);
            }

            il.Emit(OpCodes.Ldloc, loaded);
            if (weighting is Weighting.Rounded or Weighting.First)
            {
                instructions.Arithmetic(il, Operation.Multiply);
            }

            if (weighting != Weighting.First)
            {
                il.Emit(OpCodes.Ldloc, sums[sum][vector]);
                instructions.Arithmetic(il, weighting == Weighting.Fused ? Operation.MultiplyAdd : Operation.Add);
            }

            il.Emit(OpCodes.Stloc, sums[sum][vector]);
        }
    }

    /// <summary>Reads an operand, and returns a way to load each of its vectors into a local.</summary>
    private Func<int, LocalBuilder> NextInput(bool isUniform)
    {
        var place = frame.NextPlace();
        LocalBuilder? broadcast = null;
        return vector => isUniform ? (broadcast ??= frame.Broadcast(place, 0)) : frame.Load(place, vector);
    }

    /// <param name="known">The inputs that have no operand here. The formula's own values are added.</param>
    private void Compute(FormulaFragment formula, Func<Node, bool> isUniform, Dictionary<Node, Func<int, LocalBuilder>> known)
    {
        var inputs = formula.Inputs.ToDictionary(input => input, input => known.GetValueOrDefault(input) ?? NextInput(isUniform(input)));
        var results = formula.Results.ToDictionary(result => result, _ => frame.NextPlace());
        var values = new Dictionary<Node, LocalBuilder>[vectors];
        for (var vector = 0; vector < vectors; vector++)
        {
            values[vector] = ComputeVector(formula, input => inputs[input](vector));
            foreach (var result in formula.Results)
            {
                frame.Store(results[result], vector, values[vector][result]);
            }
        }

        foreach (var node in formula.Operations)
        {
            known[node] = vector => values[vector][node];
        }
    }

    /// <param name="load">Loads an input, and returns the local that holds it.</param>
    private Dictionary<Node, LocalBuilder> ComputeVector(FormulaFragment formula, Func<Node, LocalBuilder> load)
    {
        var values = new Dictionary<Node, LocalBuilder>();
        var emitter = new OperationEmitter(il, instructions, node => il.Emit(OpCodes.Ldloc, values[node]), formula.Operations.Contains);
        foreach (var node in formula.Operations)
        {
            foreach (var argument in node.Arguments)
            {
                values[argument] = values.GetValueOrDefault(argument) ?? load(argument);
            }

            emitter.Compute(node);
            values[node] = frame.KeepVector();
        }

        return values;
    }
}
