using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Places;

namespace SweepCluster.Inputs.Data.Sets;

/// <summary>Finds the parameter, or the whole array, that a column's heading names.</summary>
internal sealed class ParameterNames
{
    private readonly ILookup<string, string> elements;
    private readonly HashSet<string> names;
    private readonly ILookup<string, string> byKey;

    public ParameterNames(ModelDefinition model)
    {
        All = [.. model.Parameters.Select(parameter => parameter.Name)];
        elements = All.ToLookup(ElementName.ArrayOf);
        names = [.. elements.SelectMany(array => array.Append(array.Key))];
        byKey = names.ToLookup(KeyOf);
    }

    /// <summary>With each element of an array.</summary>
    public IReadOnlyList<string> All { get; }

    public bool Has(string heading) => (Exactly(heading) ?? Loosely(heading)) is not null;

    public string? Exactly(string heading)
    {
        var name = ElementName.Parse(heading)?.ToString() ?? heading;
        return names.Contains(name) ? name : null;
    }

    /// <summary>In any case and with any punctuation, if only one fits. R turns <c>beta[old]</c> into <c>beta.old.</c>.</summary>
    public string? Loosely(string heading) => byKey[KeyOf(heading)].ToList() is [var only] ? only : null;

    /// <summary>The elements of an array, or else the parameter itself.</summary>
    public IEnumerable<string> ElementsOf(string name) => elements[name].DefaultIfEmpty(name);

    // A name's key would drop a subscript such as [1], which it takes for a footnote.
    private static string KeyOf(string name) => NameKey.Of(name.Replace(", ", ",").Replace("..", ".").Replace(']', '.'));
}
