using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>Finds the indices over which a function of an array runs: those that its first argument leaves free.</summary>
/// <param name="groups">The group at which each index stands that is not free.</param>
internal sealed class FreeIndices(Formula written, ArrayNames names, Dictionary<string, string> groups)
{
    /// <summary>The formula of an element, and its indices. An array's bare name stands for the whole of it.</summary>
    public (IReadOnlyList<Term> Body, ArrayDimension[] Indices) Of(Term.OverIndices call)
    {
        var body = call.Body;
        string[] free = [.. NamedIn(body).Distinct().Where(index => !groups.ContainsKey(index))];
        if (body is [Term.Name name] && !names.Indices.ContainsKey(name.Text))
        {
            var array = names.Arrays.GetValueOrDefault(name.Text) ?? throw written.Fault(name, names.IsScalar(name.Text)
                ? $"{name.Text} is not an array, which {call.Word.Text} needs."
                : names.WhyNoArray(name.Text));
            free = [.. array.Dimensions.Select(dimension => dimension.Index)];
            var subscripts = free.Select(index => name with { Text = index }).Select(index => new Subscript(index, index, Shift: 0));
            body = [new Term.Element(name, [.. subscripts])];
        }

        var indices = Array.ConvertAll(free, index => names.Indices[index]);
        return Objection(call.Function, indices) is { } objection ? throw written.Fault(call.Word, objection) : (body, indices);
    }

    private static string? Objection(ArrayFunction function, ArrayDimension[] indices)
    {
        var found = indices switch
        {
            [] => "none is",
            [var only] => $"only {only.Index} is",
            _ => $"{string.Join(" and ", indices.Select(one => one.Index))} are",
        };
        return (function, indices) switch
        {
            (ArrayFunction.Interpolate, [_]) => null,
            (ArrayFunction.Interpolate, _) =>
                $"interpolate runs over one free index, and here {found} free. Name a whole array, as in interpolate(level, ...), or fix "
                + "all its indices but one, as in interpolate(level[north, k], ...).",
            (_, [var rows, var columns]) => rows.Groups.Order().SequenceEqual(columns.Groups.Order())
                ? null
                : $"largest_eigenvalue needs a square matrix, but {rows.Index} runs over {rows} and {columns.Index} over {columns}.",
            _ => $"largest_eigenvalue runs over two free indices, and here {found} free. Name a whole matrix, or give a formula of its "
                + "entries, as in largest_eigenvalue(beta[a] * contacts[a, b]).",
        };
    }

    private IEnumerable<string> NamedIn(IEnumerable<Term> terms) => terms.SelectMany(term => term switch
    {
        Term.Name name => [name.Text],
        Term.Element element => element.Subscripts.Select(subscript => subscript.Start.Text),
        Term.Sum sum => NamedIn(sum.Body).Where(index => index != sum.Index.Text),
        Term.OverIndices inner => NamedIn(inner.Rest),
        _ => [],
    }).Where(names.Indices.ContainsKey);
}
