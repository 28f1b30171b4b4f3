using System.Globalization;
using System.Text.RegularExpressions;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Formulas;

/// <summary>Reads a formula of the observable table. These are written for SymPy, so they have spellings that a model lacks.</summary>
internal sealed partial class InfixReader
{
    private const int MaxLength = 100_000;
    private const int MaxNesting = 100;

    /// <summary>The operators that take two operands, from the loosest. Each level runs from left to right.</summary>
    /// <remarks>Unlike most languages, PEtab gives "and" no precedence over "or".</remarks>
    private static readonly Dictionary<string, string>[] Levels =
    [
        new() { ["||"] = "or", ["&&"] = "and" },
        new() { ["<"] = "lt", ["<="] = "leq", [">"] = "gt", [">="] = "geq", ["=="] = "eq", ["!="] = "neq" },
        new() { ["+"] = "plus", ["-"] = "minus" },
        new() { ["*"] = "times", ["/"] = "divide" },
    ];

    private readonly Queue<string> tokens;
    private int nesting;

    private InfixReader(string text) => tokens = new(Token().Matches(text).Select(match => match.Value));

    private string Next => tokens.TryPeek(out var token) ? token : "";

    /// <exception cref="FormatException">The text is no formula.</exception>
    public static Expr Read(string text)
    {
        var reader = text.Length <= MaxLength
            ? new InfixReader(text)
            : throw new FormatException($"A formula may have {MaxLength:N0} characters at most.");
        var formula = reader.Binary(0);
        return reader.Next is "" ? formula : throw reader.Unexpected("an operator");
    }

    [GeneratedRegex(@"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[A-Za-z_][A-Za-z0-9_]*|\*\*|[<>=!]=|&&|\|\||\S")]
    private static partial Regex Token();

    private Expr Binary(int level)
    {
        if (level == Levels.Length)
        {
            return Signed();
        }

        var left = Binary(level + 1);
        while (Levels[level].TryGetValue(Next, out var function))
        {
            tokens.Dequeue();
            left = MathFunctions.Apply(function, [left, Binary(level + 1)]);
        }

        return left;
    }

    private Expr Signed()
    {
        if (++nesting > MaxNesting)
        {
            throw new FormatException($"A formula may be nested {MaxNesting} deep at most.");
        }

        var result = Next is "-" or "+" or "!"
            ? MathFunctions.Apply(tokens.Dequeue() switch { "-" => "minus", "+" => "plus", _ => "not" }, [Signed()])
            : Power();
        nesting--;
        return result;
    }

    private Expr Power()
    {
        var operand = Operand();
        return Take("^") || Take("**") ? MathFunctions.Apply("power", [operand, Signed()]) : operand;
    }

    private Expr Operand()
    {
        if (Take("("))
        {
            var inner = Binary(0);
            return Take(")") ? inner : throw Unexpected("')'");
        }

        if (Ids.IsId(Next))
        {
            var name = tokens.Dequeue();
            return Take("(") ? MathFunctions.Apply(name.ToLowerInvariant(), Arguments()) : new Expr.Name(name);
        }

        var number = double.TryParse(Next, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Unexpected("a finite number, a name or '('");
        tokens.Dequeue();
        return number;
    }

    private Expr[] Arguments()
    {
        var arguments = new List<Expr>();
        do
        {
            arguments.Add(Binary(0));
        }
        while (Take(","));
        return Take(")") ? [.. arguments] : throw Unexpected("',' or ')'");
    }

    private bool Take(string token) => Next == token && tokens.TryDequeue(out _);

    private FormatException Unexpected(string expected) =>
        new(Next is ""
            ? $"The formula ends where {expected} should follow."
            : $"The formula has {Quote(Next)} where {expected} should be.");
}
