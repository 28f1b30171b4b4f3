using System.Reflection;
using System.Xml.Linq;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Layers;

public sealed class LayerTests
{
    private static readonly Lazy<TypeGraph> Samples = new(() => new(
        typeof(LayerTests).Assembly, Repository.Path("tests", "SweepCluster.Cli.Tests", "Layers", "Samples")));

    public static TheoryData<string> Projects() =>
        [.. Directory.GetFiles(LayerTable.Folder).Select(file => Path.GetFileNameWithoutExtension(file)).Except(["Projects"])];

    [Theory]
    [MemberData(nameof(Projects))]
    public void The_folders_of_a_project_are_layers(string project)
    {
        var assembly = Assembly.Load(project == "Cli" ? "sweep" : $"SweepCluster.{project}");
        var graph = new TypeGraph(assembly, Repository.Path("src", $"SweepCluster.{project}"));

        AssertNone(graph.Violations(LayerTable.Read(project)), project);
        Assert.NotEmpty(graph.Violations(new LayerTable()));
    }

    [Fact]
    public void The_projects_are_layers()
    {
        var files = Directory.GetDirectories(Repository.Path("src")).SelectMany(folder => Directory.GetFiles(folder, "*.csproj")).ToList();
        List<Reference> references =
        [
            .. from file in files
               from element in XDocument.Load(file).Descendants("ProjectReference")
               select new Reference(ProjectAt(file), ProjectAt(element.Attribute("Include")!.Value)),
        ];

        Assert.NotEmpty(references);
        AssertNone([.. LayerTable.Read("Projects").Violations(files.Select(file => ProjectAt(file).Folder), references)], "Projects");
    }

    [Fact]
    public void A_backward_reference_is_reported_wherever_it_stands() => Assert.Equal(
        [
            "Low may not use High, but IInSignature uses UpperKind.",
            "Low may not use High, but InAsyncIterator uses Upper.",
            "Low may not use High, but InAsyncMethod uses Upper.",
            "Low may not use High, but InBody uses Upper.",
            "Low may not use High, but InCatch uses UpperException.",
            "Low may not use High, but InLambda uses Upper.",
        ],
        Samples.Value.Violations(new("Low", "High")));

    [Theory]
    [InlineData("Low High")]
    [InlineData("*")]
    public void Folders_in_one_row_may_not_use_each_other(string row)
    {
        var violations = Samples.Value.Violations(new(row));

        Assert.Contains("High may not use Low, but Upper uses InBody.", violations);
        Assert.Contains("Low may not use High, but InBody uses Upper.", violations);
    }

    [Fact]
    public void A_folder_that_is_in_no_layer_is_reported() => Assert.Equal(["High is in no layer."], Samples.Value.Violations(new("Low")));

    [Fact]
    public void A_wildcard_stands_for_each_folder_in_its_own_with_their_subfolders() => Assert.Equal(
        ["Methods is in no layer.", "Methods/Search/Inner may not use Methods/Estimate, but A uses C."],
        new LayerTable("Methods/*").Violations(
            ["Methods", "Methods/Search", "Methods/Search/Inner"],
            [
                new(new("A", "Methods/Search/Inner"), new("B", "Methods/Search")),
                new(new("A", "Methods/Search/Inner"), new("C", "Methods/Estimate")),
            ]));

    [Fact]
    public void A_generated_Protobuf_type_is_in_the_folder_of_its_proto()
    {
        var root = Repository.Path("src", "SweepCluster.Cluster");
        var proto = Directory.GetFiles(root, "protocol.proto", SearchOption.AllDirectories).Single();

        var folders = SourceFolders.Of(Assembly.Load("SweepCluster.Cluster"), root);

        var folder = folders.Single(type => type.Key.EndsWith(".ProtocolReflection", StringComparison.Ordinal)).Value;
        Assert.Equal(Path.GetDirectoryName(proto), Path.GetFullPath(folder, root));
    }

    private static Part ProjectAt(string path) => new(Path.GetFileName(path), Path.GetFileNameWithoutExtension(path).Split('.')[^1]);

    private static void AssertNone(List<string> violations, string table) =>
        Assert.True(violations.Count == 0, $"The code does not follow Layers/Tables/{table}.txt:\n{string.Join('\n', violations)}");
}
