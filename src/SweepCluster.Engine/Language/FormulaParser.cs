using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Language;

/// <summary>Reads a formula by recursive descent. From loosest to tightest: or, and, not, comparison, sum, product, sign, power.</summary>
internal sealed class FormulaParser(FormulaScanner input, bool isBuiltIn)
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

    /// <summary>Only the engine's own formulas may call these.</summary>
    private static readonly Dictionary<string, Operation> BuiltInFunctions = new()
    {
        ["log_gamma"] = Operation.LogGamma,
        ["normal_cdf"] = Operation.NormalCdf,
        ["gamma_cdf"] = Operation.GammaCdf,
        ["beta_cdf"] = Operation.BetaCdf,
    };

    /// <summary>The functions that take more than numbers.</summary>
    private static readonly string[] OtherFunctions = ["interpolate", "delayed", "largest_eigenvalue", "sum", "count"];

    private static readonly (string, Operation)[] Comparisons =
    [
        ("<=", Operation.LessOrEqual), (">=", Operation.GreaterOrEqual), ("==", Operation.Equal),
        ("!=", Operation.NotEqual), ("<", Operation.Less), (">", Operation.Greater),
    ];

    private readonly List<Term> terms = [];
    private int depth;

    /// <exception cref="JobException">At <paramref name="place"/>, with the offset of the fault.</exception>
    public static Formula Parse(string text, JobPlace place) => Parse(text, place, isBuiltIn: false);

    /// <summary>One of the engine's own formulas, which may call <see cref="BuiltInFunctions"/>.</summary>
    public static Formula ParseBuiltIn(string text) => Parse(text, new(JobPart.Job), isBuiltIn: true);

    public static string CountOfArguments(int count) => count switch
    {
        1 => "one argument",
        2 => "two arguments",
        _ => "three arguments",
    };

    private static Formula Parse(string text, JobPlace place, bool isBuiltIn)
    {
        var input = new FormulaScanner(text, place);
        if (text.Length > Limits.FormulaLength)
        {
            throw input.Fault($"A formula may have {Limits.FormulaLength:N0} characters at most. Name its parts under [let].");
        }

        var parser = new FormulaParser(input, isBuiltIn);
        parser.Or();
        return input.IsAtEnd ? new(parser.terms, place) : throw input.Unexpected("an operator");
    }

    private void Or() => Chain(And, [("or", Operation.Or)]);

    private void And() => Chain(Not, [("and", Operation.And)]);

    private void Not()
    {
        if (input.Take("not"))
        {
            Nested(Not, Operation.Not);
            return;
        }

        Sum();
        if (input.TakeAny(Comparisons) is { } comparison)
        {
            Nested(Sum, comparison);
            var second = input.Position;
            if (input.TakeAny(Comparisons) is not null)
            {
                throw input.Fault("Comparisons cannot be chained. Write 'a < b and b < c'.", second);
            }
        }
    }

    private void Sum() => Chain(Product, [("+", Operation.Add), ("-", Operation.Subtract)]);

    private void Product() => Chain(Signed, [("*", Operation.Multiply), ("/", Operation.Divide)]);

    private void Signed()
    {
        if (input.Take("-"))
        {
            Nested(Signed, Operation.Negate);
        }
        else if (input.Take("+"))
        {
            Nested(Signed);
        }
        else
        {
            Value();
            if (input.Take("^"))
            {
                Nested(Signed, Operation.Power);
            }
        }
    }

    private void Value()
    {
        if (input.Take("("))
        {
            var opening = input.Position - 1;
            Nested(Or);
            input.Close(opening, "an operator or ')'");
        }
        else if (char.IsAsciiDigit(input.Next) || input.Next == '.')
        {
            terms.Add(new Term.Number(input.Number()));
        }
        else if (Identifiers.CanStart(input.Next))
        {
            NameOrCall();
        }
        else if (input.Next == '\'')
        {
            terms.Add(new Term.Group(input.Quoted()));
        }
        else
        {
            throw input.Unexpected("a number, a name or '('");
        }
    }

    private void NameOrCall()
    {
        var name = input.Word();
        if (!input.Take("("))
        {
            NameOrElement(name);
        }
        else if (name.Text == "sum")
        {
            SumOverIndex();
        }
        else if (name.Text == "count")
        {
            terms.Add(new Term.Count(IndexBefore(")", "count takes an index, as in count(a).")));
        }
        else if (name.Text == "interpolate")
        {
            var (array, place) = TwoArguments(name, "an array and a place, as in interpolate(level, 1 + t / 7)");
            terms.Add(new Term.OverIndices(ArrayFunction.Interpolate, name, array, place));
        }
        else if (name.Text == "largest_eigenvalue")
        {
            var opening = input.Position - 1;
            terms.Add(new Term.OverIndices(ArrayFunction.LargestEigenvalue, name, Apart(Or), []));
            input.Close(opening, "an operator or ')'");
        }
        else if (name.Text == "delayed")
        {
            Delayed(name);
        }
        else if (char.IsUpper(name.Text[0]) && Distributions.Named(name.Text).Count > 0)
        {
            Draw(name);
        }
        else
        {
            Call(name.Text, name.Offset);
        }
    }

    private void NameOrElement(Term.Name name)
    {
        var (word, start) = name;
        if (Identifiers.IsKeyword(word))
        {
            throw Functions.ContainsKey(word)
                ? input.Fault($"'{word}' is a function. Write {word}(...).", start)
                : input.Fault($"'{word}' cannot stand here: a number, a name or '(' should.", start);
        }

        terms.Add(input.Take("[") ? new Term.Element(name, input.Subscripts()) : name);
    }

    private void Call(string word, int start)
    {
        var function = isBuiltIn && BuiltInFunctions.TryGetValue(word, out var builtIn) ? builtIn : FunctionNamed(word, start);
        var opening = input.Position - 1;
        var count = 0;
        do
        {
            Nested(Or);
            count++;
        }
        while (input.Take(","));
        input.Close(opening, "an operator, ',' or ')'");

        var takesMany = function is Operation.Min or Operation.Max;
        if (takesMany ? count < 2 : count != function.Arity())
        {
            var wanted = takesMany ? "two or more arguments" : CountOfArguments(function.Arity());
            throw input.Fault($"{word} takes {wanted}, not {count}.", start);
        }

        terms.AddRange(Enumerable.Repeat(new Term.Call(function), takesMany ? count - 1 : 1));
    }

    private Operation FunctionNamed(string word, int start)
    {
        if (Functions.TryGetValue(word, out var function))
        {
            return function;
        }

        string[] families = Enum.GetNames<Family>();
        throw input.Fault(
            $"'{word}' is not a function.{Suggestion.For(word, [.. Functions.Keys, .. OtherFunctions, .. families])} The functions are "
            + $"{string.Join(", ", Functions.Keys.Concat(OtherFunctions[..^1]))} and {OtherFunctions[^1]}; to multiply, write '*'. "
            + $"The distributions are {string.Join(", ", families)}.",
            start);
    }

    private void Draw(Term.Name family)
    {
        var opening = input.Position - 1;
        var given = new List<(Term.Name?, List<Term>)>();
        do
        {
            given.Add((input.ArgumentName(), Apart(Or)));
        }
        while (input.Take(","));
        input.Close(opening, "an operator, ',' or ')'");

        var (form, arguments) = DistributionCall.Match(family, given, input);
        terms.AddRange([.. arguments, new Term.Draw(form, family.Offset)]);
    }

    private void Delayed(Term.Name name)
    {
        const string Usage = "a flow and a distribution, as in delayed(infections, Gamma(mean = 8, sd = 4))";
        var (flow, delay) = TwoArguments(name, Usage);
        var draw = delay[^1] as Term.Draw ?? throw input.Fault($"delayed takes {Usage}.", name.Offset);
        terms.AddRange([.. flow, .. delay[..^1], new Term.Delayed(draw.Distribution, name.Offset, draw.Offset)]);
    }

    private (List<Term> First, List<Term> Second) TwoArguments(Term.Name function, string usage)
    {
        var opening = input.Position - 1;
        var given = new List<List<Term>>();
        do
        {
            given.Add(Apart(Or));
        }
        while (input.Take(","));
        input.Close(opening, "an operator, ',' or ')'");
        return given is [var first, var second] ? (first, second) : throw input.Fault($"{function.Text} takes {usage}.", function.Offset);
    }

    /// <summary>Reads a part of the formula, and gives its terms in place of keeping them.</summary>
    private List<Term> Apart(Action read)
    {
        var first = terms.Count;
        Nested(read);
        var part = terms[first..];
        terms.RemoveRange(first, part.Count);
        return part;
    }

    private Term.Name IndexBefore(string symbol, string usage)
    {
        var index = input.Word();
        return Identifiers.IsValid(index.Text) && input.Take(symbol) ? index : throw input.Fault(usage, index.Offset);
    }

    private void SumOverIndex()
    {
        var opening = input.Position - 1;
        var index = IndexBefore(",", "sum takes an index and a formula, as in sum(a, I[a]).");
        var body = Apart(Or);
        input.Close(opening, "an operator or ')'");
        terms.Add(new Term.Sum(index, body));
    }

    private void Chain(Action operand, ReadOnlySpan<(string, Operation)> operators)
    {
        operand();
        while (input.TakeAny(operators) is { } operation)
        {
            operand();
            terms.Add(new Term.Call(operation));
        }
    }

    private void Nested(Action inner, Operation? then = null)
    {
        if (++depth > Limits.FormulaDepth)
        {
            throw input.Fault($"A formula may be nested {Limits.FormulaDepth} deep at most. Name its parts under [let].", input.Position);
        }

        inner();
        depth--;
        if (then is { } operation)
        {
            terms.Add(new Term.Call(operation));
        }
    }
}
