using System.IO.Compression;
using System.Text;
using System.Xml;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Streams one XML part of a workbook. It has no document type, so it cannot define or fetch entities.</summary>
internal sealed class WorkbookXml(string path, ZipArchiveEntry entry) : IDisposable
{
    private const int LongestText = 32_767;

    private readonly XmlReader _xml = XmlReader.Create(entry.Open(), new() { CloseInput = true, CheckCharacters = false });
    private readonly char[] _chunk = new char[4096];
    private readonly StringBuilder _text = new();

    public string Name => _xml.LocalName;

    /// <summary>An attribute of the current element.</summary>
    public string? this[string attribute] => _xml.GetAttribute(attribute);

    /// <summary>The current element's reference to another part, whose namespace differs between kinds of xlsx.</summary>
    public string? RelationId => _xml.GetAttribute("id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships")
        ?? _xml.GetAttribute("id", "http://purl.oclc.org/ooxml/officeDocument/relationships");

    /// <summary>Moves to the start of the next element.</summary>
    public bool Next()
    {
        while (Step())
        {
            if (_xml.NodeType == XmlNodeType.Element)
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
        _text.Clear();
        var (depth, wanted, phonetic, formula) = (_xml.IsEmptyElement ? int.MaxValue : _xml.Depth, false, false, false);
        while (depth < int.MaxValue && Step() && _xml.Depth > depth)
        {
            if (_xml.NodeType == XmlNodeType.Element)
            {
                (phonetic, formula) = (phonetic || Name == "rPh", formula || Name == "f");
                wanted = Name is "v" or "t" && !phonetic;
            }
            else if (_xml.NodeType == XmlNodeType.EndElement)
            {
                wanted = false;
            }
            else if (wanted)
            {
                AppendValue();
            }
        }

        isUncalculated = formula && _text.Length == 0;
        return _text.Replace("_x000D_", "").Replace('\n', ' ').ToString();
    }

    public void Dispose() => _xml.Dispose();

    private void AppendValue()
    {
        for (int count; (count = _xml.ReadValueChunk(_chunk, 0, _chunk.Length)) > 0;)
        {
            if (_text.Append(_chunk, 0, count).Length > LongestText)
            {
                throw new InputException(path, $"A cell is longer than the limit of {LongestText:N0} characters.");
            }
        }
    }

    private bool Step() => _xml.Read() && (_xml.Depth <= DataLimits.XmlDepth
        ? true
        : throw new InputException(path, $"The workbook is nested deeper than the limit of {DataLimits.XmlDepth}."));
}
