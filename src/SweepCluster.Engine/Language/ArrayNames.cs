using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Language;

/// <summary>The indices, arrays and scalars that a kind of formula may name.</summary>
internal sealed class ArrayNames
{
    private readonly ModelDefinition model;
    private readonly HashSet<string> scalars;

    private ArrayNames(ModelDefinition model, (string Name, string? Array)[] entries)
    {
        this.model = model;
        scalars = [Model.Time, Model.Pi, Model.FirstCount, .. entries.Where(entry => entry.Array is null).Select(entry => entry.Name)];
        Indices = IndexReader.Read(model);
        Arrays = ModelArray.Among(entries, model);
    }

    public IReadOnlyDictionary<string, ArrayDimension> Indices { get; }

    public IReadOnlyDictionary<string, ModelArray> Arrays { get; }

    /// <summary>For a model's own formulas.</summary>
    public static ArrayNames OfValues(ModelDefinition model) => new(
        model,
        [
            .. model.Parameters.Select(one => (one.Name, one.Array)),
            .. model.Inputs.Select(one => (one.Name, one.Array)),
            .. model.Lets.Select(one => (one.Name, one.Array)),
            .. model.States.Select(one => (one.Name, one.Array)),
            .. model.Transitions.Select(one => (one.Name, one.Array)),
        ]);

    /// <summary>For a sum of states and outputs.</summary>
    public static ArrayNames OfSeries(ModelDefinition model) => new(
        model, [.. model.States.Select(one => (one.Name, one.Array)), .. model.Outputs.Select(one => (one.Name, one.Array))]);

    public bool IsScalar(string name) => scalars.Contains(name);

    /// <summary>Whether a formula has anything for <see cref="IndexBinder"/> to do.</summary>
    public bool AreUsedBy(Formula formula) => formula.Terms.Any(term => term switch
    {
        Term.Name name => Indices.ContainsKey(name.Text) || Arrays.ContainsKey(name.Text),
        _ => term is not (Term.Number or Term.Call or Term.Draw),
    });

    public string WhyNoArray(string name)
    {
        if (IsScalar(name))
        {
            return $"{name} is not an array, so it takes no index.";
        }

        return model.Outputs.Any(output => ElementName.ArrayOf(output.Name) == name)
            ? NameResolver.NamesOutput(name)
            : $"There is no array '{name}' to name here.{Suggestion.For(name, Arrays.Keys)}";
    }
}
