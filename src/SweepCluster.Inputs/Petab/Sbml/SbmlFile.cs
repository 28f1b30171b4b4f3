using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using SweepCluster.Inputs.Petab.Formulas;
using SweepCluster.Inputs.Text;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Sbml;

/// <summary>The XML of an SBML file, with the place of each element for errors.</summary>
internal sealed class SbmlFile
{
    private const int MaxNesting = 400;

    private readonly string path;

    public SbmlFile(string path)
    {
        this.path = path;
        var root = Load(TextFile.Read(path).Text);
        if (root.Name.LocalName != "sbml")
        {
            throw Error(root, $"This is no SBML file: it starts with {Quote(root.Name.LocalName)}.");
        }

        if (Attribute(root, "level") is not ("2" or "3"))
        {
            throw Error(root, $"SBML level {Quote(Attribute(root, "level"))} is not supported. Convert the model to level 2 or 3.");
        }

        IsLevel2 = Attribute(root, "level") == "2";
        Model = Child(root, "model") ?? throw Error(root, "The file has no model.");
        RefusePackages(root);
    }

    public bool IsLevel2 { get; }

    public XElement Model { get; }

    public static XElement? Child(XElement parent, string name) => parent.Elements().FirstOrDefault(child => child.Name.LocalName == name);

    public static string? Attribute(XElement element, string attribute) => element.Attribute(attribute)?.Value.Trim();

    /// <summary>An element's children in SBML's own namespace, without those that only describe it.</summary>
    public static IEnumerable<XElement> Parts(XElement parent) =>
        parent.Elements()
            .Where(child => child.Name.Namespace == parent.Name.Namespace && child.Name.LocalName is not ("notes" or "annotation"));

    public static IEnumerable<XElement> List(XElement parent, string list) =>
        parent.Elements(parent.Name.Namespace + list).SelectMany(Parts);

    public static double? ParseNumber(string text) => text.Trim() switch
    {
        "INF" or "+INF" => double.PositiveInfinity,
        "-INF" => double.NegativeInfinity,
        _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null,
    };

    public SourcePlace Place(IXmlLineInfo element) => new(path, element.LineNumber, element.LinePosition);

    public InputException Error(IXmlLineInfo element, string cause) => new(Place(element), cause);

    public string Id(XElement element, string attribute = "id") => Ids.Require(
        Attribute(element, attribute) ?? throw Error(element, $"This {Quote(element.Name.LocalName)} needs the attribute '{attribute}'."),
        Place(element));

    /// <summary>Null if the attribute is missing, or NaN, which writers use for the same.</summary>
    public double? Number(XElement element, string attribute)
    {
        if (Attribute(element, attribute) is not { } text)
        {
            return null;
        }

        var value = ParseNumber(text) ?? throw Error(element, $"'{attribute}' must be a number, and it is {Quote(text)}.");
        return double.IsNaN(value) ? null : value;
    }

    public bool Flag(XElement element, string attribute, bool otherwise = false) => Attribute(element, attribute) switch
    {
        null => otherwise,
        "true" or "1" => true,
        "false" or "0" => false,
        var text => throw Error(element, $"'{attribute}' must be true or false, and it is {Quote(text)}."),
    };

    /// <summary>Refuses any other child, since it might change what the model means.</summary>
    public void Allow(XElement parent, params string[] children)
    {
        if (Parts(parent).FirstOrDefault(child => !children.Contains(child.Name.LocalName)) is { } unknown)
        {
            throw Error(unknown, $"The SBML element {Quote(unknown.Name.LocalName)} is not supported here.");
        }
    }

    private static XmlReader Open(string text) =>
        XmlReader.Create(new StringReader(text), new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null });

    /// <summary>Whether an element changes no equation. A port only offers a part to other models.</summary>
    private static bool IsIdle(XElement element) =>
        element.Name.LocalName is "notes" or "annotation" or "listOfPorts" or "listOfUncertainties"
        || (element.Name.LocalName.StartsWith("listOf", StringComparison.Ordinal) && !element.HasElements);

    /// <summary>Refuses any use of a package that can change the model. Many writers declare one that they never use.</summary>
    private void RefusePackages(XElement root)
    {
        var required = root.Attributes()
            .Where(one => one.Name.LocalName == "required" && one.Name.Namespace != XNamespace.None && one.Value.Trim() is "true" or "1")
            .Select(one => one.Name.Namespace)
            .ToHashSet();

        // Submodels would be lost whatever the file says of their package.
        bool Matters(XName name) => required.Contains(name.Namespace) || name.LocalName == "listOfSubmodels";
        foreach (var element in Model.DescendantsAndSelf())
        {
            if (element.Attributes().Select(one => one.Name).Prepend(element.Name).FirstOrDefault(Matters) is { } used
                && !element.AncestorsAndSelf().Any(IsIdle))
            {
                var package = Quote(element.GetPrefixOfNamespace(used.Namespace) ?? used.NamespaceName);
                throw Error(
                    element,
                    $"{Quote(used.LocalName)} needs the SBML package {package}, which is not supported. Flatten the model to core SBML.");
            }
        }
    }

    private XElement Load(string text)
    {
        try
        {
            using var scan = Open(text);
            while (scan.Read())
            {
                if (scan.Depth > MaxNesting)
                {
                    throw Error((IXmlLineInfo)scan, $"The XML is nested deeper than the limit of {MaxNesting}.");
                }
            }

            using var reader = Open(text);
            return XDocument.Load(reader, LoadOptions.SetLineInfo).Root!;
        }
        catch (XmlException error) when (error.LineNumber == 0 && text.IndexOf("<!DOCTYPE", StringComparison.Ordinal) is >= 0 and var at)
        {
            throw new InputException(new SourcePlace(path, text.AsSpan(0, at).Count('\n') + 1), "A DTD is not allowed in SBML. Remove it.");
        }
        catch (XmlException error)
        {
            var place = error.LineNumber > 0 ? new SourcePlace(path, error.LineNumber, error.LinePosition) : new(path);
            var cause = string.Concat(error.Message.Take(200).Where(letter => !char.IsControl(letter)));
            throw new InputException(place, $"This is not valid XML. {cause}");
        }
    }
}
