using System.IO.Compression;
using System.Text;
using System.Xml;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Streams one XML part of a workbook. It has no document type, so it cannot define or fetch entities.</summary>
internal sealed class WorkbookXml(string path, ZipArchiveEntry entry) : IDisposable
{
    private const int LongestText = 32_767;

    private readonly XmlReader xml = XmlReader.Create(entry.Open(), new() { CloseInput = true, CheckCharacters = false });
    private readonly char[] chunk = new char[4096];
    private readonly StringBuilder text = new();

    public string Name => xml.LocalName;

    /// <summary>An attribute of the current element.</summary>
    public string? this[string attribute] => xml.GetAttribute(attribute);

    /// <summary>The current element's reference to another part, whose namespace differs between kinds of xlsx.</summary>
    public string? RelationId => xml.GetAttribute("id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships")
        ?? xml.GetAttribute("id", "http://purl.oclc.org/ooxml/officeDocument/relationships");

    /// <summary>Moves to the start of the next element.</summary>
    public bool Next()
    {
        while (Step())
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The value of the current cell or shared string, without its formula and its phonetic guide.</summary>
    /// <param name="isUncalculated">Whether it has a formula but no result.</param>
    public string Text(out bool isUncalculated)
    {
        text.Clear();
        var hasContent = !xml.IsEmptyElement;
        var depth = xml.Depth;
        var wanted = false;
        var phonetic = false;
        var formula = false;
        while (hasContent && Step() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                phonetic |= Name == "rPh";
                formula |= Name == "f";
                wanted = Name is "v" or "t" && !phonetic;
            }
            else if (xml.NodeType == XmlNodeType.EndElement)
            {
                wanted = false;
            }
            else if (wanted)
            {
                AppendValue();
            }
        }

        isUncalculated = formula && text.Length == 0;
        return text.Replace("_x000D_", "").Replace('\n', ' ').ToString();
    }

    public void Dispose() => xml.Dispose();

    private void AppendValue()
    {
        for (int count; (count = xml.ReadValueChunk(chunk, 0, chunk.Length)) > 0;)
        {
            if (text.Append(chunk, 0, count).Length > LongestText)
            {
                throw new InputException(path, $"A cell is longer than the limit of {LongestText:N0} characters.");
            }
        }
    }

    private bool Step()
    {
        var found = xml.Read();
        return xml.Depth <= DataLimits.Depth
            ? found
            : throw new InputException(path, $"The workbook is nested deeper than the limit of {DataLimits.Depth}.");
    }
}
