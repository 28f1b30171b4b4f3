namespace SweepCluster.Engine.Models;

/// <summary>A name with subscripts: an element such as <c>contacts[child, old]</c>, or many, such as <c>contacts[a, b]</c>.</summary>
public sealed record ElementName(string Array, IReadOnlyList<string> Subscripts)
{
    /// <summary>Reads a name with any spacing. One without well-formed brackets gives null.</summary>
    public static ElementName? Parse(string text)
    {
        var opening = text.IndexOf('[');
        var rest = text.AsSpan(opening + 1).TrimEnd();
        if (opening <= 0 || rest is not [.. var inside, ']'] || inside.ContainsAny('[', ']'))
        {
            return null;
        }

        return new(text[..opening].Trim(), [.. inside.ToString().Split(',').Select(Unquoted)]);
    }

    /// <summary>The name of an element's array. Any other name is its own.</summary>
    public static string ArrayOf(string name) => name.IndexOf('[') is > 0 and var opening && name[^1] == ']' ? name[..opening] : name;

    /// <summary>The one spelling that jobs and results use.</summary>
    public override string ToString() => $"{Array}[{string.Join(", ", Subscripts)}]";

    internal static string Unquoted(string subscript) =>
        subscript.Trim() is ['\'', .. var inside, '\''] ? inside : subscript.Trim();
}
