using SweepCluster.Engine.Language;

namespace SweepCluster.Inputs.Petab.Formulas;

/// <summary>A formula as a tree of the model language's own operations. Its names are the problem's ids.</summary>
internal abstract class Expr
{
    public const int MaxDepth = 400;
    public const int MaxSize = 100_000;

    /// <summary>The name of the time, which no id can have.</summary>
    public const string TimeName = "(time)";

    public static Expr Time { get; } = new Name(TimeName);

    public virtual int Depth => 1;

    /// <summary>How many numbers, names and operations it has when written out.</summary>
    public virtual int Size => 1;

    public static implicit operator Expr(double value) => new Number(value);

    public static Expr operator +(Expr a, Expr b) => Of(Operation.Add, a, b);

    public static Expr operator -(Expr a, Expr b) => Of(Operation.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) => Of(Operation.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) => Of(Operation.Divide, a, b);

    public static Expr operator -(Expr a) => Of(Operation.Negate, a);

    /// <summary>An operation, without the terms of 0 and factors of 1 that would only clutter it.</summary>
    /// <exception cref="FormatException">The formula grows past a limit.</exception>
    public static Expr Of(Operation operation, params Expr[] arguments) => (operation, arguments) switch
    {
        (Operation.Add, [Number { Value: 0 }, var b]) => b,
        (Operation.Multiply, [Number { Value: 1 }, var b]) => b,
        (Operation.Add or Operation.Subtract, [var a, Number { Value: 0 }]) => a,
        (Operation.Multiply or Operation.Divide, [var a, Number { Value: 1 }]) => a,
        (Operation.Subtract, [Number { Value: 0 }, var b]) => -b,
        (Operation.Add, [var a, Call { Operation: Operation.Negate } b]) => a - b.Arguments[0],
        (Operation.Negate, [Number number]) => 0 - number.Value,
        _ => new Call(operation, arguments),
    };

    /// <summary>Joins one or more terms. A long chain is halved, so that it does not count as deep.</summary>
    public static Expr Chain(Operation operation, Expr[] terms) => terms.Length <= 32
        ? terms.Aggregate((all, next) => Of(operation, all, next))
        : Of(operation, Chain(operation, terms[..(terms.Length / 2)]), Chain(operation, terms[(terms.Length / 2)..]));

    /// <summary>Each name once, in the order in which they are written.</summary>
    public IEnumerable<string> Names()
    {
        var seen = new HashSet<string>();
        var pending = new Stack<Expr>([this]);
        while (pending.TryPop(out var next))
        {
            if (next is Name name && seen.Add(name.Id))
            {
                yield return name.Id;
            }

            foreach (var argument in Enumerable.Reverse((next as Call)?.Arguments ?? []))
            {
                pending.Push(argument);
            }
        }
    }

    /// <param name="replacement">Null keeps a name.</param>
    public Expr Replace(Func<string, Expr?> replacement) => this switch
    {
        Name name => replacement(name.Id) ?? this,
        Call call => Of(call.Operation, Array.ConvertAll(call.Arguments, argument => argument.Replace(replacement))),
        _ => this,
    };

    /// <summary>Works out what is constant, and drops what a factor of 0 or a settled condition switches off.</summary>
    public Expr Fold()
    {
        if (this is not Call call)
        {
            return this;
        }

        var arguments = Array.ConvertAll(call.Arguments, argument => argument.Fold());
        double[] numbers = [.. arguments.OfType<Number>().Select(number => number.Value)];
        return (call.Operation, arguments) switch
        {
            _ when numbers.Length == arguments.Length =>
                call.Operation.Apply(numbers[0], numbers.ElementAtOrDefault(1), numbers.ElementAtOrDefault(2)),
            (Operation.Multiply, _) when numbers is [0] => 0,
            (Operation.If, [Number condition, var then, var otherwise]) => condition.Value != 0 ? then : otherwise,
            _ => Of(call.Operation, arguments),
        };
    }

    public sealed class Number(double value) : Expr
    {
        public double Value => value;
    }

    public sealed class Name(string id) : Expr
    {
        public string Id => id;
    }

    public sealed class Call : Expr
    {
        public Call(Operation operation, Expr[] arguments)
        {
            Operation = operation;
            Arguments = arguments;
            Depth = 1 + arguments.Max(argument => argument.Depth);
            Size = 1 + arguments.Sum(argument => argument.Size);
            if (Depth > MaxDepth || Size > MaxSize)
            {
                throw new FormatException($"A formula may have {MaxSize:N0} parts at most, nested {MaxDepth} deep.");
            }
        }

        public Operation Operation { get; }

        public Expr[] Arguments { get; }

        public override int Depth { get; }

        public override int Size { get; }
    }
}
