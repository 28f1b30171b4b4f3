using System.Xml.Linq;
using Microsoft.VisualBasic.FileIO;
using SweepCluster.Engine.Results;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Support;

/// <summary>A result's output folder, for as long as a test.</summary>
internal sealed class Written : IDisposable
{
    private readonly TempFolder temp = new();

    public Written(SweepResult result) => Names = ResultFiles.Write(result, Folder).Names;

    /// <summary>Holds nothing but <see cref="Folder"/>.</summary>
    public string Parent => temp.Root;

    public string Folder => temp.Path("out");

    public IReadOnlyList<string> Names { get; }

    public IEnumerable<string> Figures => Names.Where(name => name.EndsWith(".svg", StringComparison.Ordinal));

    public string Path(string name) => temp.Path("out", name);

    public string Text(string name) => File.ReadAllText(Path(name));

    public XElement Svg(string name) => XElement.Load(Path(name));

    public List<string> Labels(string figure) =>
        [.. Svg(figure).Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value)];

    /// <summary>Read by a parser that is not ours, with the header first.</summary>
    public List<string[]> Csv(string name)
    {
        using var parser = new TextFieldParser(Path(name)) { Delimiters = [","], TrimWhiteSpace = false };
        var rows = new List<string[]>();
        while (parser.ReadFields() is { } row)
        {
            rows.Add(row);
        }

        return rows;
    }

    public void Dispose() => temp.Dispose();
}
