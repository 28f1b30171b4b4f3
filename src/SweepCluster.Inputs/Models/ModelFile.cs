using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Models;

/// <summary>A model file that has been read and checked, and that can say where in it a fault lies.</summary>
internal sealed class ModelFile
{
    private readonly TomlSection root;

    private ModelFile(TomlSection root, ModelDefinition written)
    {
        this.root = root;
        Written = written;
        try
        {
            var model = ModelChecker.Read(written);
            (Definition, HasDraws) = (model.Definition, model.HasDraws);
        }
        catch (JobException fault)
        {
            throw Locate(fault);
        }
    }

    /// <summary>With one entry for each array.</summary>
    public ModelDefinition Written { get; }

    /// <summary>With one entry for each element.</summary>
    public ModelDefinition Definition { get; }

    public bool HasDraws { get; }

    /// <summary>The entries of its indices over time, whose groups are as many as a spec's times call for.</summary>
    public IEnumerable<TomlValue> IndicesOverTime =>
        (root.Section("indices")?.Entries ?? []).Where(one => ModelSections.SpacingOf(one) is not null);

    /// <param name="path">Names the file in errors, and the model unless it names itself.</param>
    /// <exception cref="InputException">The model is at fault.</exception>
    public static ModelFile Parse(string path, string text)
    {
        var root = TomlFile.Parse(path, text);
        return new(root, ModelSections.Read(root, Path.GetFileNameWithoutExtension(path)));
    }

    /// <summary>Whether a place in a job lies in its model, and so in a model file.</summary>
    public static bool IsInModel(JobPlace place) => place.Part == JobPart.Model || SectionOf(place.Part) is not null;

    public InputException Locate(JobException fault)
    {
        var place = fault.Place;
        var section = SectionOf(place.Part) is { } name ? root.Section(name) ?? root : root;
        var isChange = place is { Part: JobPart.Event, Key: not (null or "at" or "every" or "about") };
        return section.Locate(fault, place.Name, isChange ? "change" : null, place.Key);
    }

    private static string? SectionOf(JobPart part) => part switch
    {
        JobPart.Index => "indices",
        JobPart.Event => "events",
        JobPart.Parameter => "parameters",
        JobPart.Input => "inputs",
        JobPart.Let => "let",
        JobPart.State => "states",
        JobPart.Transition => "transitions",
        JobPart.Output => "outputs",
        JobPart.Roles => "roles",
        _ => null,
    };
}
