using System.Globalization;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Cells;
using SweepCluster.Inputs.Data.Settings;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>An xlsx file: its sheets, and the strings and date styles that they share.</summary>
internal sealed partial class Workbook(string path, Archive archive)
{
    private readonly List<(string Name, string Part, bool IsHidden)> sheets = [];

    /// <summary>Excel's calendar has a 29 February 1900, which never was. That of LibreOffice and the 1904 system have none.</summary>
    private bool hasFalseLeapDay = true;

    public List<string> Strings { get; } = [];

    /// <summary>For each cell style, whether it shows a number as a date.</summary>
    public List<bool> DateStyles { get; } = [];

    /// <summary>The date whose serial number is 0.</summary>
    public DateOnly Epoch { get; private set; } = DateText.UsualEpoch;

    /// <summary>Null if the archive is something else.</summary>
    public static Workbook? From(string path, Archive archive)
    {
        var book = new Workbook(path, archive);
        var parts = new Dictionary<string, string>();
        foreach (var xml in book.Elements("xl/_rels/workbook.xml.rels"))
        {
            if (xml["Id"] is { } id && xml["Target"] is { } target && xml["Type"] is { } type)
            {
                var kind = type[(type.LastIndexOf('/') + 1)..];
                parts[kind == "worksheet" ? id : kind] = target.StartsWith('/') ? target[1..] : $"xl/{target}";
            }
        }

        foreach (var xml in book.Elements("xl/workbook.xml"))
        {
            if (xml.Name == "workbookPr" && xml["date1904"] is "1" or "true")
            {
                book.Epoch = new(1904, 1, 1);
                book.hasFalseLeapDay = false;
            }
            else if (xml.Name == "fileVersion" && xml["appName"] == "Calc")
            {
                book.hasFalseLeapDay = false;
            }
            else if (xml.Name == "sheet" && parts.Remove(xml.RelationId ?? "", out var part))
            {
                book.sheets.Add((xml["name"] ?? "", part, xml["state"] is "hidden" or "veryHidden"));
            }
        }

        var strings = book.Elements(parts.GetValueOrDefault("sharedStrings", "xl/sharedStrings.xml"));
        book.Strings.AddRange(strings.Where(xml => xml.Name == "si").Select(xml => xml.Text(out _)));
        book.ReadStyles(parts.GetValueOrDefault("styles", "xl/styles.xml"));
        return book.sheets.Count > 0 ? book : null;
    }

    /// <summary>A serial number as the spreadsheet shows it, in ISO form. Two of Excel's are no dates, and are refused later.</summary>
    /// <remarks>Excel has no dates below 0. The programs that write them count back from the epoch.</remarks>
    public string DateOf(int serial) => (hasFalseLeapDay, serial) switch
    {
        (true, 0) => "1900-01-00",
        (true, > 0 and < 60) => Epoch.AddDays(serial + 1).Iso(),
        (true, 60) => "1900-02-29",
        _ => Epoch.AddDays(serial).Iso(),
    };

    /// <summary>The sheet that the user named, or else the only visible one that holds the kind of table wanted.</summary>
    public Table Open(DataSettings settings, Func<string, bool> isKey)
    {
        var tables = new List<(string Name, Table Table)>();
        var candidates = settings.Sheet is { } named ? [sheets[IndexOf(named)]] : sheets.FindAll(sheet => !sheet.IsHidden);
        foreach (var (name, part, _) in candidates)
        {
            var sheet = new Sheet(path, this, name, archive.Find(part) ?? throw new InvalidDataException("A sheet is missing."));
            var mayBeOneColumn = settings.IsLineList || settings.IsSets;
            if ((settings.IsArray ? Header.OfNumbers(sheet) : Header.Find(sheet, isKey, mayBeOneColumn)) is { } header)
            {
                tables.Add((name, new(path, sheet, header, settings)));
            }
        }

        var likely = tables.FindAll(each => each.Table.Header.HasKey) is [_, ..] keyed ? keyed : tables;
        return likely switch
        {
            [] => throw Header.Missing(path, settings),
            [var only] => only.Table,
            _ => throw new InputException(
                path,
                $"The sheets {QuoteAll(likely.Select(each => each.Name), 12)} each hold a table. " +
                $"Choose one, as with {settings.AsTyped("sheet", likely[0].Name)}."),
        };
    }

    /// <summary>The formats from 27 on are those of East Asian and Thai editions.</summary>
    private static bool IsBuiltInDate(int format) => format is (>= 14 and <= 17) or 22
        or (>= 27 and <= 31) or (>= 34 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 74) or 77 or 81;

    /// <summary>Whether a number format has a day or a year outside its quotes, brackets and escapes.</summary>
    private static bool ShowsDate(string format) => Literal().Replace(format, "").AsSpan().ContainsAny("dDyY");

    [GeneratedRegex("""\[[^\]]*\]?|"[^"]*"?|[\\_*].""", RegexOptions.Singleline)]
    private static partial Regex Literal();

    private int IndexOf(string name)
    {
        var names = sheets.ConvertAll(sheet => sheet.Name);
        var index = names.FindIndex(each => each.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        if (index >= 0)
        {
            return index;
        }

        return int.TryParse(name, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= names.Count
            ? number - 1
            : throw new InputException(
                path, $"There is no sheet {Quote(name)}.{Suggestion.For(name, names)} The sheets are {QuoteAll(names, 12)}.");
    }

    private void ReadStyles(string part)
    {
        var formats = new Dictionary<int, bool>();
        var inCellStyles = false;
        foreach (var xml in Elements(part))
        {
            var id = int.TryParse(xml["numFmtId"], CultureInfo.InvariantCulture, out var number) ? number : 0;
            if (xml.Name is "cellXfs" or "cellStyleXfs")
            {
                inCellStyles = xml.Name == "cellXfs";
            }
            else if (xml.Name == "numFmt")
            {
                formats.TryAdd(id, ShowsDate(xml["formatCode"] ?? ""));
            }
            else if (xml.Name == "xf" && inCellStyles)
            {
                DateStyles.Add(formats.GetValueOrDefault(id, IsBuiltInDate(id)));
            }
        }
    }

    private IEnumerable<WorkbookXml> Elements(string part)
    {
        using var xml = archive.Find(part, DataLimits.PartBytes) is { } entry ? new WorkbookXml(path, entry) : null;
        while (xml is not null && xml.Next())
        {
            yield return xml;
        }
    }
}
