using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Language;

/// <summary>A parsed formula, in postfix order so that no length of formula can exhaust the stack.</summary>
internal sealed record Formula(IReadOnlyList<Term> Terms, JobPlace Place)
{
    public IEnumerable<Term.Name> Names => Terms.OfType<Term.Name>();

    public IEnumerable<Term.Draw> Draws => Terms.OfType<Term.Draw>();

    /// <summary>The formulas that its last term takes: the arguments of the distribution, if the whole is one.</summary>
    public Formula[] Operands
    {
        get
        {
            var starts = new Stack<int>();
            foreach (var (place, term) in Terms.SkipLast(1).Index())
            {
                starts.Push(Pop(starts, term.Arity).FirstOrDefault(place));
            }

            int[] ends = [.. starts.Reverse(), Terms.Count - 1];
            return [.. ends.Zip(ends.Skip(1), (start, end) => this with { Terms = [.. Terms.Take(start..end)] })];
        }
    }

    /// <summary>A term with all that it takes.</summary>
    public Formula PartEndingAt(int last)
    {
        var first = last;
        for (var wanted = Terms[last].Arity; wanted > 0; wanted += Terms[first].Arity - 1)
        {
            first--;
        }

        return this with { Terms = [.. Terms.Take(first..(last + 1))] };
    }

    /// <param name="draw">Without it, a draw is its mean.</param>
    /// <param name="ofArray">Needed if the formula calls a function of an array.</param>
    public T Evaluate<T>(
        Func<double, T> number,
        Func<string, T> name,
        Func<Operation, T[], T> apply,
        Func<Term.Draw, T[], T>? draw = null,
        Func<Term.OfArray, T[], T>? ofArray = null)
    {
        var stack = new Stack<T>();
        foreach (var term in Terms)
        {
            stack.Push(term switch
            {
                Term.Number literal => number(literal.Value),
                Term.Name reference => name(reference.Text),
                Term.Call call => apply(call.Operation, Pop(stack, call.Operation.Arity())),
                Term.Draw one when draw is not null => draw(one, Pop(stack, one.Arity)),
                Term.Draw one => one.Distribution.Mean.Evaluate(Pop(stack, one.Arity), number, apply),
                Term.OfArray call when ofArray is not null => ofArray(call, Pop(stack, call.Arity)),
                _ => throw new InvalidOperationException(),
            });
        }

        return stack.Pop();
    }

    public IEnumerable<JobPlace> PlacesOf(string name) =>
        Names.Where(one => one.Text == name).Select(one => Place with { Offset = one.Offset });

    public JobException Fault(Term.Name name, string message) => new(Place with { Offset = name.Offset }, message);

    public JobException Fault(Term.Draw draw, string message) => new(Place with { Offset = draw.Offset }, message);

    public static T[] Pop<T>(Stack<T> stack, int count)
    {
        var arguments = new T[count];
        for (var i = count - 1; i >= 0; i--)
        {
            arguments[i] = stack.Pop();
        }

        return arguments;
    }
}

/// <summary>Numbers, names, draws and calls, also of arrays, are all that is left in the formulas of a <see cref="Model"/>.</summary>
internal abstract record Term
{
    /// <summary>How many values it takes from those before it.</summary>
    public virtual int Arity => 0;

    public sealed record Number(double Value) : Term;

    public sealed record Name(string Text, int Offset) : Term;

    public sealed record Call(Operation Operation) : Term
    {
        public override int Arity => Operation.Arity();
    }

    /// <summary>A distribution, after its arguments in their order. In a model's formula it is a draw.</summary>
    public sealed record Draw(Distribution Distribution, int Offset) : Term
    {
        public override int Arity => Distribution.Arguments.Count + Transitions.Count;

        /// <summary>Its place among the model's draws, with arrays and sums written out.</summary>
        public int Serial { get; init; }

        /// <summary>The entry or element whose formula has it.</summary>
        public string Owner { get; init; } = "";

        /// <summary>The transitions that it is made for, if any. Their rates follow its arguments, so that a fault can name one.</summary>
        public IReadOnlyList<string> Transitions { get; init; } = [];

        /// <summary>The state that those transitions leave, if any.</summary>
        public string? From { get; init; }
    }

    /// <summary>A flow and then the arguments of its delay. <see cref="DelayCollector"/> puts a name in the place of all these.</summary>
    public sealed record Delayed(Distribution Distribution, int Offset, int DistributionOffset) : Term
    {
        public override int Arity => 1 + Distribution.Arguments.Count;
    }

    /// <summary>A function of an array as it is written, with a formula for the array's elements.</summary>
    /// <param name="Rest">The terms of its other argument, if it has one.</param>
    public sealed record OverIndices(ArrayFunction Function, Name Word, IReadOnlyList<Term> Body, IReadOnlyList<Term> Rest) : Term;

    /// <summary>The same once it is bound. It follows the elements, row after row, and then its other argument.</summary>
    /// <param name="Index">The first that it runs over.</param>
    public sealed record OfArray(ArrayFunction Function, string Index, int Elements, int Offset) : Term
    {
        public override int Arity => Elements + (Function == ArrayFunction.Interpolate ? 1 : 0);
    }

    public sealed record Element(Name Array, IReadOnlyList<Subscript> Subscripts) : Term;

    public sealed record Sum(Name Index, IReadOnlyList<Term> Body) : Term;

    /// <summary>The number of an index's groups.</summary>
    public sealed record Count(Name Index) : Term;

    /// <summary>A group's name in quotes.</summary>
    public sealed record Group(Name Word) : Term;
}

internal enum ArrayFunction
{
    Interpolate,
    LargestEigenvalue,
}

/// <summary>A group, an index, or an index with a shift. Only the array can tell which: <c>a-1</c> might be a group's name.</summary>
/// <param name="Start">The whole without its shift.</param>
internal sealed record Subscript(Term.Name Whole, Term.Name Start, int Shift);
