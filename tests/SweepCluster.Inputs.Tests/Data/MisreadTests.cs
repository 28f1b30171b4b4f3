using System.Text;
using System.Text.Json;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>
/// Small files of the kinds that are easy to misread. Each row of CASES.tsv has the options, then the first date and the counts, and a
/// word that a refusal must name if a refusal is right too.
/// </summary>
public sealed class MisreadTests : IDisposable
{
    private static readonly string Folder = Repository.Path("tests", "SweepCluster.Inputs.Tests", "Data", "Misread");

    private static readonly Dictionary<string, string[]> Cases =
        File.ReadLines(Path.Combine(Folder, "CASES.tsv")).Skip(1).Select(line => line.Split('\t')).ToDictionary(cells => cells[0]);

    private readonly DataFolder folder = new();

    public static TheoryData<string> Files => [.. Cases.Keys];

    public static TheoryData<string> TextTables => [.. Cases.Keys.Where(file => !file.EndsWith(".json", StringComparison.Ordinal))];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void Each_case_is_read_rightly_or_refused_by_name(string file) => Check(file, File.ReadAllBytes(Path.Combine(Folder, file)));

    [Theory]
    [MemberData(nameof(TextTables))]
    public void Each_case_holds_as_Windows_and_spreadsheets_save_it(string file)
    {
        var separator = file.EndsWith(".txt", StringComparison.Ordinal) ? ' ' : ',';
        var rows = File.ReadAllLines(Path.Combine(Folder, file)).Select(line => line.Replace("\"", "").Split(separator)).ToList();
        string Text(string between) => string.Concat(rows.Select(row => string.Join(between, row) + "\r\n"));
        static string Serial(string cell) =>
            DateOnly.TryParseExact(cell, "yyyy-MM-dd", out var date) ? $"#{date.ToDateTime(default).ToOADate()}" : cell;

        Check(file, [.. Encoding.UTF8.GetPreamble(), .. Encoding.UTF8.GetBytes(Text(";"))]);
        Check(file, [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(Text("\t"))]);
        Check(file, DataFolder.Workbook(("Sheet1", rows.Select(row => Array.ConvertAll(row, Serial)))));
    }

    [Theory]
    [MemberData(nameof(TextTables))]
    public void Each_case_holds_as_JSON_records(string file)
    {
        var separator = file.EndsWith(".txt", StringComparison.Ordinal) ? ' ' : ',';
        var rows = File.ReadAllLines(Path.Combine(Folder, file)).Select(line => line.Replace("\"", "").Split(separator)).ToList();

        // A title is no record, and R's row names have no name of their own.
        rows.RemoveAll(row => row.Length == 1);
        var records = rows.Skip(1).Select(row => rows[0].Zip(row.TakeLast(rows[0].Length)).ToDictionary());
        Check(file, JsonSerializer.SerializeToUtf8Bytes(new { results = records }));
    }

    private void Check(string file, byte[] bytes)
    {
        var cells = Cases[file];
        var options = cells[1].Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2).ToLookup(pair => pair[0] == "--region");
        var settings = options[false].Aggregate(
            new DataSettings { FromCommandLine = true },
            (all, pair) => DataSetting.All.Single(each => each.Key == pair[0][2..].Replace('-', '_')).Apply(all, pair[1]));
        DataFile data;
        try
        {
            data = DataFile.Read(folder.Write(bytes), settings, [.. options[true].Select(pair => pair[1])]);
        }
        catch (InputException error) when (cells[4] is not "")
        {
            Assert.Contains(cells[4], error.Cause);
            return;
        }

        var series = Assert.Single(data.Regions).Series;
        var first = series.Numbered is { } numbered ? $"{numbered[0].Time}" : $"{series.Counts[0].Date:O}";
        var counts = series.Numbered?.Select(value => value.Value) ?? series.Counts.Select(count => count.Value);
        Assert.Equal((cells[2], cells[3]), (first, string.Join(' ', counts)));
    }
}
