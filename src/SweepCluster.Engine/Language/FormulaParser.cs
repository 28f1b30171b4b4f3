using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Reads a formula by recursive descent. From loosest to tightest: or, and, not, comparison, sum, product, sign, power.</summary>
internal sealed class FormulaParser
{
    private static readonly Dictionary<string, Operation> Functions = new()
    {
        ["if"] = Operation.If,
        ["exp"] = Operation.Exp,
        ["log"] = Operation.Log,
        ["sqrt"] = Operation.Sqrt,
        ["abs"] = Operation.Abs,
        ["atan"] = Operation.Atan,
        ["min"] = Operation.Min,
        ["max"] = Operation.Max,
        ["sin"] = Operation.Sin,
        ["cos"] = Operation.Cos,
        ["tanh"] = Operation.Tanh,
        ["floor"] = Operation.Floor,
        ["mod"] = Operation.Mod,
        ["log10"] = Operation.Log10,
    };

    private static readonly (string, Operation)[] Comparisons =
    [
        ("<=", Operation.LessOrEqual), (">=", Operation.GreaterOrEqual), ("==", Operation.Equal),
        ("!=", Operation.NotEqual), ("<", Operation.Less), (">", Operation.Greater),
    ];

    private readonly List<Term> terms = [];
    private readonly string text;
    private readonly JobPlace place;
    private int at;
    private int depth;

    private FormulaParser(string text, JobPlace place)
    {
        this.text = text;
        this.place = place;
    }

    private char Next => at < text.Length ? text[at] : '\0';

    /// <summary>The other functions are known by the bracket that follows, so a model may also have a value named <c>floor</c>.</summary>
    public static bool IsKeyword(string word) =>
        word is "and" or "or" or "not" or "if" or "exp" or "log" or "sqrt" or "abs" or "atan" or "min" or "max";

    public static bool IsName(string word) => word.Length > 0 && StartsName(word[0]) && word.All(ContinuesName);

    /// <exception cref="JobException">At <paramref name="place"/>, if a model cannot give this name to anything.</exception>
    public static void RequireName(string name, JobPlace place)
    {
        Require.Name(name, place);
        Require.That(IsName(name), place, $"'{name}' cannot be a name. Use letters, digits and '_', and no digit first.");
        Require.That(
            !IsKeyword(name) && name is not (Model.Time or Model.Pi or Model.FirstCount),
            place,
            $"'{name}' already has a meaning in formulas. Choose another name.");
    }

    /// <exception cref="JobException">At <paramref name="place"/>, with the offset of the fault.</exception>
    public static Formula Parse(string text, JobPlace place)
    {
        var parser = new FormulaParser(text, place);
        if (text.Length > Limits.FormulaLength)
        {
            throw parser.Fault($"A formula may have {Limits.FormulaLength:N0} characters at most. Name its parts under [let].");
        }

        parser.Or();
        return parser.at == text.Length ? new(parser.terms, place) : throw parser.Unexpected("an operator");
    }

    private static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    private static bool ContinuesName(char c) => StartsName(c) || char.IsAsciiDigit(c);

    private void Or() => Chain(And, [("or", Operation.Or)]);

    private void And() => Chain(Not, [("and", Operation.And)]);

    private void Not()
    {
        if (Take("not"))
        {
            Nested(Not, Operation.Not);
            return;
        }

        Sum();
        if (TakeAny(Comparisons) is { } comparison)
        {
            Nested(Sum, comparison);
            var second = at;
            if (TakeAny(Comparisons) is not null)
            {
                throw Fault("Comparisons cannot be chained. Write 'a < b and b < c'.", second);
            }
        }
    }

    private void Sum() => Chain(Product, [("+", Operation.Add), ("-", Operation.Subtract)]);

    private void Product() => Chain(Signed, [("*", Operation.Multiply), ("/", Operation.Divide)]);

    private void Signed()
    {
        if (Take("-"))
        {
            Nested(Signed, Operation.Negate);
        }
        else if (Take("+"))
        {
            Nested(Signed);
        }
        else
        {
            Value();
            if (Take("^"))
            {
                Nested(Signed, Operation.Power);
            }
        }
    }

    private void Value()
    {
        if (Take("("))
        {
            var opening = at - 1;
            Nested(Or);
            Close(opening, "an operator or ')'");
        }
        else if (char.IsAsciiDigit(Next) || Next == '.')
        {
            Number();
        }
        else if (StartsName(Next))
        {
            NameOrCall();
        }
        else if (Next == '\'')
        {
            QuotedGroup();
        }
        else
        {
            throw Unexpected("a number, a name or '('");
        }
    }

    private void Number()
    {
        var start = at;
        Skip(c => char.IsAsciiDigit(c) || c == '.');
        if (Next is 'e' or 'E')
        {
            at++;
            at += Next is '+' or '-' ? 1 : 0;
            Skip(char.IsAsciiDigit);
        }

        var digits = text[start..at];
        terms.Add(double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? new Term.Number(value)
            : throw Fault($"'{digits}' is not a finite number.", start));
    }

    private void NameOrCall()
    {
        var start = at;
        Skip(ContinuesName);
        var word = text[start..at];
        if (!Take("("))
        {
            if (IsKeyword(word))
            {
                throw Functions.ContainsKey(word)
                    ? Fault($"'{word}' is a function. Write {word}(...).", start)
                    : Fault($"'{word}' cannot stand here: a number, a name or '(' should.", start);
            }

            var name = new Term.Name(word, start);
            terms.Add(Take("[") ? new Term.Element(name, Subscripts()) : name);
            return;
        }

        if (word is "sum" or "count")
        {
            OverIndex(word);
            return;
        }

        if (!Functions.TryGetValue(word, out var function))
        {
            throw Fault(
                $"'{word}' is not a function.{Suggestion.For(word, [.. Functions.Keys, "sum", "count"])} The functions are "
                + $"{string.Join(", ", Functions.Keys)}, sum and count; to multiply, write '*'.",
                start);
        }

        var opening = at - 1;
        var count = 0;
        do
        {
            Nested(Or);
            count++;
        }
        while (Take(","));
        Close(opening, "an operator, ',' or ')'");

        var takesMany = function is Operation.Min or Operation.Max;
        if (takesMany ? count < 2 : count != function.Arity())
        {
            var wanted = function.Arity() switch
            {
                1 => "one argument",
                2 => takesMany ? "two or more arguments" : "two arguments",
                _ => "three arguments",
            };
            throw Fault($"{word} takes {wanted}, not {count}.", start);
        }

        terms.AddRange(Enumerable.Repeat(new Term.Call(function), takesMany ? count - 1 : 1));
    }

    private void OverIndex(string function)
    {
        var opening = at - 1;
        Skip(char.IsWhiteSpace);
        var start = at;
        Skip(ContinuesName);
        var index = new Term.Name(text[start..at], start);
        if (!IsName(index.Text) || !Take(function == "sum" ? "," : ")"))
        {
            throw Fault(
                function == "sum" ? "sum takes an index and a formula, as in sum(a, I[a])." : "count takes an index, as in count(a).",
                start);
        }

        if (function == "count")
        {
            terms.Add(new Term.Count(index));
            return;
        }

        var first = terms.Count;
        Nested(Or);
        Close(opening, "an operator or ')'");
        var body = terms[first..];
        terms.RemoveRange(first, body.Count);
        terms.Add(new Term.Sum(index, body));
    }

    private List<Subscript> Subscripts()
    {
        var opening = at - 1;
        var subscripts = new List<Subscript>();
        do
        {
            Skip(char.IsWhiteSpace);
            var start = at;
            Skip(c => c is not (',' or ']' or '['));
            var whole = new Term.Name(ElementName.Unquoted(text[start..at]), start);
            if (Next is not (',' or ']') || whole.Text.Length == 0)
            {
                throw at == text.Length
                    ? Fault("This '[' is never closed.", opening)
                    : Fault("An index or a group should stand here.", start);
            }

            var sign = whole.Text.AsSpan().IndexOfAny('+', '-');
            subscripts.Add(sign > 0 && int.TryParse(whole.Text.AsSpan(sign + 1).Trim(), NumberStyles.None, null, out var shift)
                ? new(whole, whole with { Text = whole.Text[..sign].Trim() }, whole.Text[sign] == '-' ? -shift : shift)
                : new(whole, whole, 0));
        }
        while (text[at++] == ',');
        return subscripts;
    }

    private void QuotedGroup()
    {
        var opening = at++;
        Skip(c => c != '\'');
        terms.Add(at < text.Length
            ? new Term.Group(new(text[(opening + 1)..at++], opening))
            : throw Fault("This quote is never closed.", opening));
    }

    private void Chain(Action operand, ReadOnlySpan<(string, Operation)> operators)
    {
        operand();
        while (TakeAny(operators) is { } operation)
        {
            operand();
            terms.Add(new Term.Call(operation));
        }
    }

    private void Nested(Action inner, Operation? then = null)
    {
        if (++depth > Limits.FormulaDepth)
        {
            throw Fault($"A formula may be nested {Limits.FormulaDepth} deep at most. Name its parts under [let].", at);
        }

        inner();
        depth--;
        if (then is { } operation)
        {
            terms.Add(new Term.Call(operation));
        }
    }

    private void Close(int opening, string expected)
    {
        if (!Take(")"))
        {
            throw at == text.Length ? Fault("This '(' is never closed.", opening) : Unexpected(expected);
        }
    }

    private Operation? TakeAny(ReadOnlySpan<(string Symbol, Operation Operation)> operators)
    {
        foreach (var (symbol, operation) in operators)
        {
            if (Take(symbol))
            {
                return operation;
            }
        }

        return null;
    }

    private bool Take(string symbol)
    {
        Skip(char.IsWhiteSpace);
        var end = at + symbol.Length;
        var found = text.AsSpan(at).StartsWith(symbol) && !(StartsName(symbol[0]) && end < text.Length && ContinuesName(text[end]));
        at = found ? end : at;
        return found;
    }

    private void Skip(Func<char, bool> belongs)
    {
        while (at < text.Length && belongs(text[at]))
        {
            at++;
        }
    }

    private JobException Unexpected(string expected)
    {
        if (at == text.Length)
        {
            return Fault($"The formula ends where {expected} should follow.", at);
        }

        var hint = Next switch
        {
            '*' when at > 0 && text[at - 1] == '*' => " A power is written 'a^b'.",
            '=' => " Equality is written '=='.",
            '&' or '|' or '!' => " Logic is written with 'and', 'or' and 'not'.",
            ',' => " Decimals are written with a point.",
            '\u2212' or '\u2013' => " That is a dash: a minus is written '-'.",
            _ when ContinuesName(Next) || Next == '(' => " To multiply, write '*'.",
            _ => "",
        };
        var found = char.IsControl(Next) || char.IsSurrogate(Next) ? $"U+{(int)Next:X4}" : $"'{Next}'";
        return Fault($"Found {found} where {expected} should be.{hint}", at);
    }

    private JobException Fault(string message, int offset = 0) => new(place with { Offset = offset }, message);
}
