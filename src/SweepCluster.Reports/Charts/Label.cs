using System.Globalization;

namespace SweepCluster.Reports.Charts;

/// <summary>
/// Text in a figure. Control codes mark its subscripts and superscripts; <see cref="Plain"/> takes those out of a user's
/// text, so a name is never read as markup, by us or by OxyPlot.
/// </summary>
internal readonly record struct Label(string Coded)
{
    public const char Subscript = '\u0001';
    public const char Superscript = '\u0002';
    public const char Baseline = '\u0003';

    /// <summary>Stands for the brace, with which OxyPlot's own markup begins.</summary>
    public const char Brace = '\u0004';

    public const double ScriptSize = 0.78;

    private const string GreekLetters = "αβγδεζηθκλμνξπρστφχψω";

    private static readonly string[] GreekNames =
        "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega".Split(' ');

    /// <summary>Helvetica's and Arial's widths from space to tilde, in hundredths of an em. No font is read.</summary>
    private static ReadOnlySpan<byte> Widths =>
    [
        28, 28, 36, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 58, 58, 58, 56,
        102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67, 61, 28, 28, 28, 47, 56,
        33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50, 72, 50, 50, 50, 33, 26, 33, 58,
    ];

    /// <summary>The label as plain text, for a reader who cannot see the figure.</summary>
    public string AltText => string.Concat(Coded.Replace(Brace, '{').Replace(Subscript, '_').Replace(Superscript, '^').Split(Baseline));

    public static implicit operator Label(string text) => Plain(text);

    public static Label operator +(Label left, Label right) => new(left.Coded + right.Coded);

    public static Label Plain(string text) => new(Visible.Text(text).Replace('{', Brace));

    /// <summary>A model's name as a paper would set it: <c>pi_a</c> is π with a subscript, and <c>half_life</c> stays.</summary>
    public static Label Symbol(string name) => name.Split('_') switch
    {
        _ when name.IndexOf('[') is > 0 and var opening => Symbol(name[..opening]) + name[opening..],
        ["r0" or "R0"] => Scripted("R", Subscript, "0"),
        ["r" or "R", { Length: > 0 } tail] => Scripted("R", Subscript, tail),
        [var head] when Greek(head) is { } letter => letter,
        [var head, { Length: > 0 } tail] when Greek(head) is { } letter => Scripted(letter, Subscript, tail),
        _ => name,
    };

    /// <summary>Sets <c>7.15e−9</c> with a power of ten.</summary>
    public static Label Number(string digits) => digits.Split('e') switch
    {
        ["1", var power] => Scripted("10", Superscript, power),
        [var mantissa, var power] => Scripted(mantissa + "×10", Superscript, power),
        _ => digits,
    };

    public static Label Equation(string name, double value) => Symbol(name) + " = " + Number(Words.Number(value));

    public double Width(double size)
    {
        var width = 0.0;
        var scale = 1.0;
        foreach (var c in Coded)
        {
            scale = c switch
            {
                Subscript or Superscript => ScriptSize,
                Baseline => 1,
                _ => scale,
            };
            width += scale * c switch
            {
                Brace or '\u00A0' => 33,
                < ' ' => 0,

                // Fonts that stand in for Helvetica have much wider signs.
                '<' or '=' or '>' or '+' or '−' or '×' or '^' or '~' or '#' => 73,
                <= '~' => Widths[c - ' '],
                < '\u0500' or '–' => 62,
                _ => 100,
            };
        }

        return width * size / 100;
    }

    /// <summary>Cut short, with an ellipsis, if it is wider than <paramref name="width"/>.</summary>
    public Label Within(double width, double size)
    {
        if (Width(size) <= width)
        {
            return this;
        }

        var length = 0;
        var next = 0;
        while (next < Coded.Length && new Label(Coded[..next] + "…").Width(size) <= width)
        {
            length = next;
            next += StringInfo.GetNextTextElementLength(Coded, next);
        }

        return new(Coded[..length].TrimEnd() + "…");
    }

    private static Label Scripted(string text, char script, string small) => new($"{text}{script}{Plain(small).Coded}{Baseline}");

    private static string? Greek(string name) => Array.IndexOf(GreekNames, name) is >= 0 and var at ? GreekLetters[at..(at + 1)] : null;
}
