using SweepCluster.Engine.Language;
using static SweepCluster.Inputs.Petab.Formulas.Expr;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Formulas;

/// <summary>The functions of MathML and of PEtab's formulas, in terms of those that a model has.</summary>
internal static class MathFunctions
{
    private static readonly Dictionary<string, Operation> Comparisons = new()
    {
        ["lt"] = Operation.Less,
        ["leq"] = Operation.LessOrEqual,
        ["gt"] = Operation.Greater,
        ["geq"] = Operation.GreaterOrEqual,
        ["eq"] = Operation.Equal,
        ["neq"] = Operation.NotEqual,
    };

    /// <remarks><c>log</c> is the natural logarithm, and <c>log</c> and <c>root</c> take their base or degree last.</remarks>
    /// <exception cref="FormatException">There is no such function.</exception>
    public static Expr Apply(string name, Expr[] arguments) => (name, arguments) switch
    {
        ("plus", _) => Chain(Operation.Add, [0, .. arguments]),
        ("times", _) => Chain(Operation.Multiply, [1, .. arguments]),
        ("and", []) => 1,
        ("or" or "xor", []) => 0,
        ("and" or "or", [var x]) when (x as Call)?.Operation.IsComparison() != true => Of(Operation.NotEqual, x, 0),
        ("and", _) => Chain(Operation.And, arguments),
        ("or", _) => Chain(Operation.Or, arguments),
        ("xor", _) => Chain(Operation.NotEqual, Array.ConvertAll(arguments, one => Of(Operation.NotEqual, one, 0))),
        ("min", [_, ..]) => Chain(Operation.Min, arguments),
        ("max", [_, ..]) => Chain(Operation.Max, arguments),
        ("piecewise", [_, ..]) => Piecewise(arguments),
        (_, [_, _, ..]) when Comparisons.TryGetValue(name, out var comparison) =>
            Chain(Operation.And, [.. arguments.Zip(arguments[1..], (a, b) => Of(comparison, a, b))]),
        (_, [var x]) when (OfOne(name, x) ?? Trigonometric(name, x)) is { } result => result,
        (_, [var a, var b]) when OfTwo(name, a, b) is { } result => result,
        _ => throw new FormatException($"The function {Quote(name)} with {Plural(arguments.Length, "argument")} is not supported."),
    };

    private static Expr? OfOne(string name, Expr x) => name switch
    {
        "minus" => -x,
        "not" => Of(Operation.Not, x),
        "exp" => Exp(x),
        "ln" or "log" => Log(x),
        "log10" => Of(Operation.Log10, x),
        "log2" => Log(x) / Log(2),
        "sqrt" or "root" => Sqrt(x),
        "abs" => Of(Operation.Abs, x),
        "sign" => Sign(x),
        "floor" => Of(Operation.Floor, x),
        "ceiling" or "ceil" => -Of(Operation.Floor, -x),
        _ => null,
    };

    /// <remarks>SymPy writes asin for arcsin, and so on.</remarks>
    private static Expr? Trigonometric(string name, Expr x) => (name is ['a', not 'r', ..] ? $"arc{name[1..]}" : name) switch
    {
        "sin" => Of(Operation.Sin, x),
        "cos" => Of(Operation.Cos, x),
        "tan" => Of(Operation.Sin, x) / Of(Operation.Cos, x),
        "cot" => Of(Operation.Cos, x) / Of(Operation.Sin, x),
        "sec" => 1 / Of(Operation.Cos, x),
        "csc" => 1 / Of(Operation.Sin, x),
        "sinh" => Of(Operation.Tanh, x) * Cosh(x),
        "cosh" => Cosh(x),
        "tanh" => Of(Operation.Tanh, x),
        "coth" => 1 / Of(Operation.Tanh, x),
        "sech" => 1 / Cosh(x),
        "csch" => 1 / (Of(Operation.Tanh, x) * Cosh(x)),
        "arcsin" => ArcSine(x),
        "arccos" => (Math.PI / 2) - ArcSine(x),
        "arctan" => Of(Operation.Atan, x),
        "arccot" => Of(Operation.Atan, 1 / x),
        "arcsec" => (Math.PI / 2) - ArcSine(1 / x),
        "arccsc" => ArcSine(1 / x),
        "arcsinh" => ArcSinh(x),
        "arccosh" => ArcCosh(x),
        "arctanh" => ArcTanh(x),
        "arccoth" => ArcTanh(1 / x),
        "arcsech" => ArcCosh(1 / x),
        "arccsch" => ArcSinh(1 / x),
        _ => null,
    };

    private static Expr? OfTwo(string name, Expr a, Expr b) => name switch
    {
        "minus" => a - b,
        "divide" => a / b,
        "power" or "pow" => Of(Operation.Power, a, b),
        "root" => b is Number { Value: 2 } ? Sqrt(a) : Of(Operation.Power, a, 1 / b),
        "log" => b is Number { Value: 10 } ? Of(Operation.Log10, a) : Log(a) / Log(b),
        "quotient" => Truncated(a / b),
        "rem" => a - (b * Truncated(a / b)),
        "implies" => Of(Operation.Or, Of(Operation.Not, a), b),
        _ => null,
    };

    /// <summary>
    /// Values alternate with their conditions, and a last value holds where none does. Without one, it is undefined there.
    /// </summary>
    private static Expr Piecewise(Expr[] parts)
    {
        var result = parts.Length % 2 == 1 ? parts[^1] : double.NaN;
        for (var piece = (parts.Length / 2) - 1; piece >= 0; piece--)
        {
            result = Of(Operation.If, parts[(2 * piece) + 1], parts[2 * piece], result);
        }

        return result;
    }

    private static Expr Exp(Expr x) => Of(Operation.Exp, x);

    private static Expr Log(Expr x) => Of(Operation.Log, x);

    private static Expr Sqrt(Expr x) => Of(Operation.Sqrt, x);

    private static Expr Sign(Expr x) => Of(Operation.Greater, x, 0) - Of(Operation.Less, x, 0);

    private static Expr ArcSine(Expr x) => 2 * Of(Operation.Atan, x / (1 + Sqrt(1 - (x * x))));

    private static Expr Cosh(Expr x) => (Exp(x) + Exp(-x)) / 2;

    private static Expr ArcSinh(Expr x) => NearZero(x, Sign(x) * Log(Of(Operation.Abs, x) + Sqrt((x * x) + 1)));

    private static Expr ArcCosh(Expr x) => Log(x + Sqrt((x * x) - 1));

    private static Expr ArcTanh(Expr x) => NearZero(x, Log((1 + x) / (1 - x)) / 2);

    /// <summary>For a function that is x near 0, where its formula would lose more digits than x is off.</summary>
    private static Expr NearZero(Expr x, Expr elsewhere) => Of(Operation.If, Of(Operation.Less, Of(Operation.Abs, x), 1e-5), x, elsewhere);

    private static Expr Truncated(Expr x) => Sign(x) * Of(Operation.Floor, Of(Operation.Abs, x));
}
