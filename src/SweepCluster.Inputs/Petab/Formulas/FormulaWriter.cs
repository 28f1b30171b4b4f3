using System.Globalization;
using SweepCluster.Engine.Language;

namespace SweepCluster.Inputs.Petab.Formulas;

/// <summary>Writes formulas in the model language. The parts of one that would be too long or deep for it become lets.</summary>
/// <param name="nameOf">What the model calls an id.</param>
internal sealed class FormulaWriter(Func<string, string> nameOf)
{
    /// <summary>Three parts of this length fit in one formula.</summary>
    private const int LongestPart = 1_200;
    private const int DeepestPart = 25;

    /// <summary>How tightly a text holds together.</summary>
    private enum Rank
    {
        Or,
        And,
        Not,
        Comparison,
        Sum,
        Product,
        Sign,
        Power,
        Atom,
    }

    /// <summary>The lets that the formulas so far need.</summary>
    public List<(string Name, string Formula)> Parts { get; } = [];

    public static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    public string Write(Expr formula) => Piece(formula).Text;

    private static (string Symbol, Rank Rank)? Infix(Operation operation) => operation switch
    {
        Operation.Or => ("or", Rank.Or),
        Operation.And => ("and", Rank.And),
        Operation.Less => ("<", Rank.Comparison),
        Operation.LessOrEqual => ("<=", Rank.Comparison),
        Operation.Greater => (">", Rank.Comparison),
        Operation.GreaterOrEqual => (">=", Rank.Comparison),
        Operation.Equal => ("==", Rank.Comparison),
        Operation.NotEqual => ("!=", Rank.Comparison),
        Operation.Add => ("+", Rank.Sum),
        Operation.Subtract => ("-", Rank.Sum),
        Operation.Multiply => ("*", Rank.Product),
        Operation.Divide => ("/", Rank.Product),
        _ => null,
    };

    private Written Piece(Expr formula) => formula switch
    {
        Expr.Number { Value: double.NaN } => new("0 / 0", Rank.Product),
        Expr.Number { Value: var value } when double.IsInfinity(value) => new($"{Math.Sign(value)} / 0", Rank.Product),
        Expr.Number { Value: var value } => new(Number(value), double.IsNegative(value) ? Rank.Sign : Rank.Atom),
        Expr.Name name => new(nameOf(name.Id), Rank.Atom),
        _ => Piece((Expr.Call)formula),
    };

    private Written Piece(Expr.Call call)
    {
        var parts = Array.ConvertAll(call.Arguments, argument => Shortened(Piece(argument)));
        var depth = 1 + parts.Max(part => part.Depth);
        if (Infix(call.Operation) is var (symbol, rank))
        {
            var left = parts[0].AtLeast(rank == Rank.Comparison ? rank + 1 : rank);
            return new(
                $"{left} {symbol} {parts[1].AtLeast(rank + 1)}",
                rank,
                Math.Max(parts[0].Depth + (left == parts[0].Text ? 0 : 1), parts[1].Depth + 1));
        }

        return call.Operation switch
        {
            Operation.Power => new($"{parts[0].AtLeast(Rank.Atom)}^{parts[1].AtLeast(Rank.Atom)}", Rank.Power, depth),
            Operation.Negate => new($"-{parts[0].AtLeast(Rank.Power)}", Rank.Sign, depth),
            Operation.Not => new($"not {parts[0].AtLeast(Rank.Atom)}", Rank.Not, depth),
            _ => new(
                $"{call.Operation.ToString().ToLowerInvariant()}({string.Join(", ", parts.Select(part => part.Text))})", Rank.Atom, depth),
        };
    }

    private Written Shortened(Written part)
    {
        if (part.Text.Length <= LongestPart && part.Depth <= DeepestPart)
        {
            return part;
        }

        Parts.Add((nameOf($"part.{Parts.Count + 1}"), part.Text));
        return new(Parts[^1].Name, Rank.Atom);
    }

    private sealed record Written(string Text, Rank Rank, int Depth = 0)
    {
        public string AtLeast(Rank needed) => Rank >= needed ? Text : $"({Text})";
    }
}
