using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Language;

/// <summary>What can be a name in a formula.</summary>
internal static class Identifiers
{
    public static bool CanStart(char c) => char.IsLetter(c) || c == '_';

    public static bool CanContinue(char c) => CanStart(c) || char.IsAsciiDigit(c);

    /// <summary>The other functions are known by the bracket that follows, so a model may also have a value named <c>floor</c>.</summary>
    public static bool IsKeyword(string word) =>
        word is "and" or "or" or "not" or "if" or "exp" or "log" or "sqrt" or "abs" or "atan" or "min" or "max";

    public static bool IsValid(string word) => word.Length > 0 && CanStart(word[0]) && word.All(CanContinue);

    /// <exception cref="JobException">At <paramref name="place"/>, if a model cannot give this name to anything.</exception>
    public static void RequireAvailable(string name, JobPlace place)
    {
        Require.Name(name, place);
        Require.That(IsValid(name), place, $"'{name}' cannot be a name. Use letters, digits and '_', and no digit first.");
        Require.That(
            !IsKeyword(name) && name is not (Model.Time or Model.Pi or Model.FirstCount),
            place,
            $"'{name}' already has a meaning in formulas. Choose another name.");
    }
}
