using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>The model that a spec names.</summary>
/// <param name="Source">Null for a built-in model.</param>
/// <param name="Definition">The file's model, with what the spec changes in it.</param>
internal sealed record SpecModel(ModelFile File, InputFile? Source, ModelDefinition Definition)
{
    public static SpecModel Read(TomlSection root)
    {
        var (file, source) = Open(root.Require("model", "\"sir-unrecorded\""));
        return new(file, source, IntegrationSection.Apply(file.Definition, root));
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
