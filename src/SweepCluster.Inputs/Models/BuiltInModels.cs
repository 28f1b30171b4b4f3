using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Models;

/// <summary>The model files that ship inside the tool.</summary>
public static class BuiltInModels
{
    public static IReadOnlyList<string> Names { get; } =
        ["sir-unrecorded", "sir-testing", "sir-deaths", "a-sir", "seair", "seir", "seir-ages", "rt", "seasonal"];

    /// <summary>The built-in model with a name, in any letter case, if there is one.</summary>
    public static string? Find(string name) => Names.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>A model's file, comments and all.</summary>
    public static string Text(string name) => TextFile.Decode(name, EmbeddedFile.Read($"models/{name}.toml")).Text;

    public static ModelDefinition Definition(string name) => File(name).Definition;

    internal static ModelFile File(string name) => ModelFile.Parse($"{name}.toml", Text(name));
}
