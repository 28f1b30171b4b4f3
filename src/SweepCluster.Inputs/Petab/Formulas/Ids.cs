using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Formulas;

/// <summary>The ids of SBML and PEtab. They are the only text of a problem that reaches the files which are written.</summary>
internal static class Ids
{
    /// <summary>Two ids and a suffix must fit in one of a model's names.</summary>
    private const int MaxLength = 90;

    public static bool IsId(string text) =>
        text is [not (>= '0' and <= '9'), ..] && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');

    public static string Require(string text, SourcePlace place) => text switch
    {
        _ when !IsId(text) => throw new InputException(
            place, $"{Quote(text)} is no id. An id has letters, digits and '_', and no digit first."),
        { Length: > MaxLength } => throw new InputException(
            place, $"The id {Quote(text)} is longer than the limit of {MaxLength} characters."),
        _ => text,
    };
}
