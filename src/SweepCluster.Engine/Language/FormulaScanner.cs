using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Reads the tokens of a formula for <see cref="FormulaParser"/>, and makes errors that point into it.</summary>
internal sealed class FormulaScanner(string text, JobPlace place)
{
    private int at;

    public int Position => at;

    public bool IsAtEnd => at == text.Length;

    public char Next => at < text.Length ? text[at] : '\0';

    /// <summary>Reads letters, digits and '_'. There may be none.</summary>
    public Term.Name Word()
    {
        Skip(char.IsWhiteSpace);
        var start = at;
        Skip(Identifiers.CanContinue);
        return new(text[start..at], start);
    }

    /// <summary>Reads an argument's name with its '=', if one is next.</summary>
    public Term.Name? ArgumentName()
    {
        var start = at;
        var name = Word();
        if (Identifiers.IsValid(name.Text) && !Take("==") && Take("="))
        {
            return name;
        }

        at = start;
        return null;
    }

    public double Number()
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
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Fault($"'{digits}' is not a finite number.", start);
    }

    /// <summary>Reads from just after a '[' to its ']'.</summary>
    public List<Subscript> Subscripts()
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
                throw IsAtEnd ? Fault("This '[' is never closed.", opening) : Fault("An index or a group should stand here.", start);
            }

            subscripts.Add(WithShift(whole));
        }
        while (text[at++] == ',');
        return subscripts;
    }

    /// <summary>Reads from an opening quote, which is next, to the closing one.</summary>
    public Term.Name Quoted()
    {
        var opening = at++;
        Skip(c => c != '\'');
        return IsAtEnd ? throw Fault("This quote is never closed.", opening) : new(text[(opening + 1)..at++], opening);
    }

    /// <summary>Takes the ')' that matches the '(' at an offset.</summary>
    public void Close(int opening, string expected)
    {
        if (!Take(")"))
        {
            throw IsAtEnd ? Fault("This '(' is never closed.", opening) : Unexpected(expected);
        }
    }

    public Operation? TakeAny(ReadOnlySpan<(string Symbol, Operation Operation)> operators)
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

    /// <summary>Skips spaces, and then a symbol or a whole word if that is next.</summary>
    public bool Take(string symbol)
    {
        Skip(char.IsWhiteSpace);
        var end = at + symbol.Length;
        var isPartOfWord = Identifiers.CanStart(symbol[0]) && end < text.Length && Identifiers.CanContinue(text[end]);
        var found = text.AsSpan(at).StartsWith(symbol) && !isPartOfWord;
        at = found ? end : at;
        return found;
    }

    public JobException Unexpected(string expected)
    {
        if (IsAtEnd)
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
            _ when Identifiers.CanContinue(Next) || Next == '(' => " To multiply, write '*'.",
            _ => "",
        };
        var found = char.IsControl(Next) || char.IsSurrogate(Next) ? $"U+{(int)Next:X4}" : $"'{Next}'";
        return Fault($"Found {found} where {expected} should be.{hint}", at);
    }

    public JobException Fault(string message, int offset = 0) => new(place with { Offset = offset }, message);

    private static Subscript WithShift(Term.Name whole)
    {
        var sign = whole.Text.AsSpan().IndexOfAny('+', '-');
        return sign > 0 && int.TryParse(whole.Text.AsSpan(sign + 1).Trim(), NumberStyles.None, null, out var shift)
            ? new(whole, whole with { Text = whole.Text[..sign].Trim() }, whole.Text[sign] == '-' ? -shift : shift)
            : new(whole, whole, 0);
    }

    private void Skip(Func<char, bool> belongs)
    {
        while (!IsAtEnd && belongs(text[at]))
        {
            at++;
        }
    }
}
