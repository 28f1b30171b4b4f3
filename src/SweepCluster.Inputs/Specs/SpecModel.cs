using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>The model that a spec names.</summary>
/// <param name="Source">Null for a built-in model.</param>
/// <param name="Definition">The file's model, with what the spec changes in it.</param>
internal sealed record SpecModel(ModelFile File, InputFile? Source, ModelDefinition Definition, StepChoice? Steps)
{
    /// <summary>Null unless the model is run at random.</summary>
    public RandomOptions? Random { get; private init; }

    /// <param name="known">The data that an index over time must reach. Null if any number of its groups will do.</param>
    public static SpecModel Read(TomlSection root, KnownData? known)
    {
        var (file, source) = Open(root.Require("model", "\"sir-unrecorded\""));
        var indices = root.Section("indices");
        var written = indices is null ? file.Written : WithGroups(file.Written, indices);
        var model = indices is null ? file.Definition : Expand(written);
        if (known is not null && file.IndicesOverTime.Where(entry => indices?.Find(entry.Key) is null).ToList() is [_, ..] overTime)
        {
            model = Expand(KnotCounts.Fit(written, overTime, root, model, known));
        }

        var random = RandomSection.Read(root, file.HasDraws);
        var (definition, steps) = IntegrationSection.Apply(model, root, isRandom: random is not null);
        return new(file, source, definition, steps) { Random = random };

        ModelDefinition Expand(ModelDefinition changed)
        {
            try
            {
                return ModelChecker.Expand(changed);
            }
            catch (JobException fault)
            {
                var isOfSpec = fault.Place.Part == JobPart.Index || source is null;
                throw isOfSpec && indices is not null ? indices.Locate(fault, fault.Place.Name) : file.Locate(fault);
            }
        }
    }

    private static ModelDefinition WithGroups(ModelDefinition model, TomlSection indices)
    {
        if (model.Indices.Count == 0)
        {
            throw indices.Error($"The model {model.Name} has no indices. Remove [indices].");
        }

        // An index that follows another keeps doing so, or the two would part.
        indices.Allow([.. model.Indices.Where(index => index.SameAs is null).Select(index => index.Name)]);
        ModelIndex Replaced(ModelIndex index) => indices.Find(index.Name) is { } entry ? ModelSections.ReadIndex(entry) : index;
        return model with { Indices = [.. model.Indices.Select(Replaced)] };
    }

    private static (ModelFile File, InputFile? Source) Open(TomlValue named)
    {
        var name = named.AsText().Trim();
        if (BuiltInModels.Find(name) is { } builtIn)
        {
            return (BuiltInModels.File(builtIn), null);
        }

        if (name.AsSpan().IndexOfAny("./\\") < 0 && !named.CanName(name))
        {
            var hint = named.CanName($"{name}.toml")
                ? $" Did you mean '{name}.toml'?"
                : Suggestion.For(name, BuiltInModels.Names);
            throw named.Error(
                $"There is no built-in model '{name}'.{hint} Name a model file, or one of: {string.Join(", ", BuiltInModels.Names)}.");
        }

        var text = TextFile.Read(named.AsPath());
        return (ModelFile.Parse(text.Path, text.Text), new(text.Path, text.Sha256));
    }
}
