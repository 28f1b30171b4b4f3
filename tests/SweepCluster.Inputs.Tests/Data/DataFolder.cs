using System.IO.Compression;
using System.Security;
using System.Text;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Writes small tables and reads them back. In their text a bar ends a line, and settings are "key value; key value".</summary>
internal sealed class DataFolder : IDisposable
{
    private readonly TempFolder folder = new();

    public static DataSettings Settings(string text) => text.Split("; ", StringSplitOptions.RemoveEmptyEntries)
        .Select(setting => setting.Split(' ', 2))
        .Aggregate(new DataSettings(), (settings, pair) => DataSetting.All.Single(each => each.Key == pair[0]).Apply(settings, pair[1]));

    /// <summary>Each region's first date and daily values, with an underscore for a missing day and a slash before a span.</summary>
    public static string Show(DataFile data) => string.Join("; ", data.Regions.Select(region =>
        $"{region.Name} {region.Series.First:O} " + string.Join(' ', region.Series.Days().Select(day =>
            day.Value is null ? "_" : region.Series.Counts.Single(count => count.Date == day.Date).Span is > 1 and var span
                ? $"{day.Value}/{span}"
                : $"{day.Value}"))));

    /// <summary>Each value as since..time=value/trials~sd, without the parts that it lacks.</summary>
    public static string Show(IEnumerable<TimedValue> values) => string.Join(' ', values.Select(value =>
        $"{Part("", value.Since, "..")}{value.Time}={value.Value}{Part("/", value.Trials)}{Part("~", value.Sd)}"));

    public static string Show(IEnumerable<Measurement> values) =>
        Show(values.Select(one => new TimedValue(one.Time, one.Value) { Since = one.Since, Trials = one.Trials, Sd = one.Sd }));

    /// <summary>The one region's counts as first..last=value.</summary>
    public static string Spans(DataFile data) =>
        string.Join(' ', data.Regions.Single().Series.Counts.Select(count => $"{count.From:O}..{count.Date:O}={count.Value}"));

    public static byte[] Zip(params (string Name, string Text)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, text) in parts)
            {
                using var entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }

    /// <summary>An xlsx file. A cell that starts with # is a serial number styled as a date.</summary>
    public static byte[] Workbook(params (string Name, IEnumerable<string[]> Rows)[] sheets) => Workbook(false, 14, sheets);

    /// <param name="format">The built-in number format of the dates.</param>
    public static byte[] Workbook(bool is1904, int format, params (string Name, IEnumerable<string[]> Rows)[] sheets)
    {
        const string Kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text) => text is ['#', .. var serial] ? $"<c s='1'><v>{serial}</v></c>"
            : double.TryParse(text, out _) ? $"<c><v>{text}</v></c>"
            : $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>";
        static string Rows(IEnumerable<string[]> rows) =>
            string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"));

        var links = sheets.Select((_, i) => $"<Relationship Id='s{i}' Type='{Kinds}/worksheet' Target='sheet{i}.xml'/>");
        var names = sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' r:id='s{i}'/>");
        var system = $"<workbookPr date1904='{(is1904 ? 1 : 0)}'/>";
        return Zip(
        [
            ("xl/_rels/workbook.xml.rels", $"<Relationships>{string.Concat(links)}</Relationships>"),
            ("xl/workbook.xml", $"<workbook xmlns:r='{Kinds}'>{system}<sheets>{string.Concat(names)}</sheets></workbook>"),
            ("xl/styles.xml", $"<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='{format}'/></cellXfs></styleSheet>"),
            .. sheets.Select((sheet, i) => ($"xl/sheet{i}.xml", $"<worksheet><sheetData>{Rows(sheet.Rows)}</sheetData></worksheet>")),
        ]);
    }

    public static byte[] Gzip(byte[] plain)
    {
        using var bytes = new MemoryStream();
        using (var packer = new GZipStream(bytes, CompressionLevel.Fastest, leaveOpen: true))
        {
            packer.Write(plain);
        }

        return bytes.ToArray();
    }

    public string Write(byte[] bytes, string name = "table.csv")
    {
        File.WriteAllBytes(folder.Path(name), bytes);
        return folder.Path(name);
    }

    public DataFile Read(byte[] bytes, string settings = "", params string[] regions) =>
        DataFile.Read(Write(bytes), Settings(settings), regions);

    public DataFile Read(string text, string settings = "", params string[] regions) =>
        Read(Encoding.UTF8.GetBytes($"{text.Replace('|', '\n')}\n"), settings, regions);

    public void Dispose() => folder.Dispose();

    private static string Part(string before, double? number, string after = "") => number is null ? "" : $"{before}{number}{after}";
}
