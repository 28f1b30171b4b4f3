using SweepCluster.Inputs.Text;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>The YAML file that names a problem's other files.</summary>
internal sealed class ProblemFile
{
    private const int MaxLength = 100_000;
    private const int MaxNesting = 16;
    private const int MaxFiles = 100;

    private readonly string path;

    public ProblemFile(string path)
    {
        this.path = path;
        var root = Mapping(Load(TextFile.Read(path).Text));
        if (Require(root, "format_version") is var version && Scalar(version).Split('.')[0] != "1")
        {
            throw Error(version.Start, $"PEtab version {Quote(Scalar(version))} is not supported. Only version 1 is.");
        }

        Allow(root, "format_version", "parameter_file", "problems");
        var problem = Mapping(One(Require(root, "problems"), "problems"));
        Allow(problem, "sbml_files", "condition_files", "observable_files", "measurement_files", "visualization_files");
        Model = Beside(One(Require(problem, "sbml_files"), "SBML files"));
        Parameters = Files(root, "parameter_file");
        Conditions = Files(problem, "condition_files");
        Observables = Files(problem, "observable_files");
        Measurements = Files(problem, "measurement_files");
        HasVisualizations = problem.Children.TryGetValue("visualization_files", out var plots) && Items(plots).Count > 0;
    }

    public string Model { get; }

    public IReadOnlyList<string> Parameters { get; }

    public IReadOnlyList<string> Conditions { get; }

    public IReadOnlyList<string> Observables { get; }

    public IReadOnlyList<string> Measurements { get; }

    public bool HasVisualizations { get; }

    private static IList<YamlNode> Items(YamlNode node) => (node as YamlSequenceNode)?.Children ?? [node];

    private YamlNode Load(string text)
    {
        if (text.Length > MaxLength)
        {
            throw new InputException(path, $"A problem's YAML file may have {MaxLength:N0} characters at most. Is this the right file?");
        }

        var last = Mark.Empty;
        try
        {
            var nesting = 0;
            for (var parser = new Parser(new StringReader(text)); parser.MoveNext();)
            {
                last = parser.Current!.Start;
                nesting += parser.Current.NestingIncrease;
                if (nesting > MaxNesting || parser.Current is AnchorAlias)
                {
                    throw Error(last, $"The YAML may be nested {MaxNesting} deep at most, and may have no aliases.");
                }
            }

            var stream = new YamlStream();
            stream.Load(new StringReader(text));
            return stream.Documents is [var only] ? only.RootNode : throw new InputException(path, "The file must hold one YAML document.");
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            throw Error((error as YamlException)?.Start ?? last, $"This is not valid YAML: {Quote(error.Message)}");
        }
    }

    private InputException Error(Mark at, string cause) => new(new SourcePlace(path, (int)at.Line, (int)at.Column), cause);

    private YamlMappingNode Mapping(YamlNode node) =>
        node as YamlMappingNode ?? throw Error(node.Start, "A PEtab problem's YAML file has keys and values here.");

    private string Scalar(YamlNode node) => (node as YamlScalarNode)?.Value ?? throw Error(node.Start, "This must be a single value.");

    private YamlNode Require(YamlMappingNode keys, string key) =>
        keys.Children.TryGetValue(key, out var value)
            ? value
            : throw Error(keys.Start, $"'{key}' is missing, which a PEtab problem needs.");

    private void Allow(YamlMappingNode keys, params string[] known)
    {
        if (keys.Children.Keys.FirstOrDefault(key => !known.Contains(Scalar(key))) is { } unknown)
        {
            throw Error(
                unknown.Start, $"The key {Quote(Scalar(unknown))} is not supported. The keys here are: {string.Join(", ", known)}.");
        }
    }

    private YamlNode One(YamlNode list, string what) => Items(list) is [var only]
        ? only
        : throw Error(list.Start, $"This lists {Items(list).Count} {what}, and only one is supported.");

    private string[] Files(YamlMappingNode keys, string key) => Items(Require(keys, key)) is { Count: > 0 and <= MaxFiles } items
        ? [.. items.Select(Beside)]
        : throw Error(Require(keys, key).Start, $"'{key}' must list from 1 to {MaxFiles} files.");

    private string Beside(YamlNode node)
    {
        var name = Scalar(node).Replace('\\', '/');
        if (Path.IsPathRooted(name) || name.Contains(':') || name.Split('/').Contains("..") || name.Any(char.IsControl))
        {
            throw Error(node.Start, $"{Quote(name)} lies outside the problem's folder. Copy the file into it, and name it there.");
        }

        var found = Path.Combine(Path.GetDirectoryName(path) ?? "", name);
        return File.Exists(found) ? found : throw Error(node.Start, $"There is no file {Quote(name)} in the problem's folder.");
    }
}
