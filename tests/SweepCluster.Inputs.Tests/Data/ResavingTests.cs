using System.Globalization;
using System.Text;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Tables;
using static SweepCluster.Inputs.Tests.Data.DataFolder;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>The same counts, saved in every way that people and spreadsheets save them, and damaged.</summary>
public sealed class ResavingTests : IDisposable
{
    private static readonly string[] Names = ["Côte d'Ivoire", "Korea, South"];

    private static readonly string[] DateFormats =
    [
        "yyyy-MM-dd", "yyyy/M/d", "dd/MM/yyyy", "M/d/yy", "d.M.yyyy", "yyyyMMdd", "d MMM yyyy", "dd-MMM-yy", "MMMM d, yyyy",
        "ddd, d MMMM yyyy", "yyyy-MM-ddT23:30:00-08:00", "M/d/yyyy 0:00", "serial",
    ];

    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, new UnicodeEncoding(false, false),
        Encoding.Latin1,
    ];

    private readonly DataFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_mix_of_ordinary_resavings_gives_the_same_series() => Assert.All(Enumerable.Range(0, 600), seed =>
    {
        var (bytes, expected) = Save(new(seed));

        Assert.Equal(expected, Show(folder.Read(bytes)));
    });

    [Fact]
    public void Damaged_files_and_random_bytes_are_read_or_refused_and_never_crash()
    {
        var refused = 0;
        for (var seed = 0; seed < 1_500; seed++)
        {
            var random = new Random(seed);
            var bytes = Save(random).Bytes;
            for (var harms = seed % 10 == 0 ? 2_000 : random.Next(1, 5); harms > 0; harms--)
            {
                bytes[random.Next(bytes.Length)] = random.Next(2) == 0 ? (byte)random.Next(256) : "\",;\n\t-/.019 "u8[random.Next(12)];
            }

            var error = Record.Exception(() => folder.Read(seed % 7 == 0 ? bytes[..random.Next(bytes.Length)] : bytes));
            Assert.True(error is null or InputException, $"Seed {seed}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 500, 1_499);
    }

    [Fact]
    public void A_packed_file_that_is_cut_short_is_refused()
    {
        var rows = Enumerable.Range(0, 900).Select(day => $"{new DateOnly(2020, 1, 1).AddDays(day):O},{day % 7}\n");
        var packed = Gzip(Encoding.UTF8.GetBytes($"date,new cases\n{string.Concat(rows)}"));

        Assert.All(
            [3, 9, 500], cut => Assert.Contains("cut short", Assert.Throws<InputException>(() => folder.Read(packed[..^cut])).Cause));
    }

    [Fact]
    public void A_name_in_another_code_page_is_flagged_until_that_is_named()
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("region,date,cases\nМосква,2020-03-01,4\n");

        Assert.Contains("encoding = ", Assert.Single(folder.Read(bytes).Warnings));
        Assert.Equal("Москва 2020-03-01 4", Show(folder.Read(bytes, "encoding cp1251")));
    }

    [Fact]
    public void A_workbook_with_two_tables_asks_for_the_sheet()
    {
        string[] header = ["date", "new cases"];
        var book = Workbook(("Notes", [["Read me"]]), ("Old", [header, ["#43891", "4"]]), ("New", [header, ["#43891.75", "5"]]));

        Assert.Contains("sheet = \"Old\"", Assert.Throws<InputException>(() => folder.Read(book)).Cause);
        Assert.Equal("All 2020-03-01 5", Show(folder.Read(book, "sheet new")));
    }

    [Fact]
    public void Dates_that_a_spreadsheet_has_half_converted_are_refused()
    {
        var book = Workbook(("Data", [["date", "new cases"], ["#44138", "4"], ["#44168", "2"], ["13/03/2020", "5"], ["14/03/2020", "1"]]));

        Assert.Contains("swapped day and month", Assert.Throws<InputException>(() => folder.Read(book)).Cause);
    }

    [Fact]
    public void What_is_past_a_limit_is_refused_packed_or_unpacked()
    {
        var huge = folder.Write([], "huge.csv");
        using (var file = File.OpenWrite(huge))
        {
            file.SetLength(DataLimits.FileBytes + 1);
        }

        var member = Gzip(new byte[32 << 20]);
        var nested = Workbook(("Data", [[string.Concat(Enumerable.Repeat("1", 40_000)) + "x"]]));
        Action[] reads =
        [
            () => DataFile.Read(huge, new()),
            () => folder.Read([.. Enumerable.Repeat(member, 33).SelectMany(bytes => bytes)]),
            () => folder.Read($"date,cases|{new string(',', DataLimits.Columns)}x"),
            () => folder.Read($"date,cases|2020-03-01,{new string('1', DataLimits.RowLength)}"),
            () => folder.Read(nested),
        ];

        Assert.All(reads, read => Assert.Contains("the limit of", Assert.Throws<InputException>(read).Cause));
    }

    private static (byte[] Bytes, string Expected) Save(Random random)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        var counts = Array.ConvertAll(
            Names, _ => Enumerable.Range(0, 20).Select(day => day == 7 ? (int?)null : random.Next(-50, 9_000)).ToArray());
        var (separator, format, pad, isWorkbook) = (Pick(",", ";", "\t"), Pick(DateFormats), Pick("", "", " "), random.Next(5) == 0);
        var culture = new NumberFormatInfo
        {
            NumberDecimalSeparator = separator == ";" ? "," : ".",
            NumberGroupSeparator = Pick(separator == ";" ? "." : ",", "\u00a0"),
        };
        var (numbers, order) = (
            isWorkbook ? "0" : Pick("0", "0.0", "#,0", "#,0.00"), Enumerable.Range(0, 3).OrderBy(_ => random.Next()).ToArray());
        string Date(DateTime date) =>
            format != "serial" ? date.ToString(format, CultureInfo.InvariantCulture) : $"{(isWorkbook ? "#" : "")}{date.ToOADate()}";

        var body = Names.SelectMany((name, region) => counts[region].Select((count, day) =>
            new[] { name, Date(new DateTime(2020, 2, 25).AddDays(day)), count?.ToString(numbers, culture) ?? Pick("", "NA", "-") }));
        List<string[]> rows =
        [
            .. Pick<string[][]>([], [["Daily counts, as of 16 March 2020"], []]),
            .. body.OrderBy(_ => random.Next()).Prepend(Pick<string[]>(["region", "date", "cases"], ["COUNTRY", "Date", "New Cases"]))
                .Select(row => Array.ConvertAll(order, column => row[column])),
            .. Pick<string[][]>([], [["", "", ""], ["Source: a health agency; provisional"]]),
        ];
        var (end, quotesAll, encoding) = (Pick("\n", "\r\n", "\r"), random.Next(4) == 0, Pick(Encodings));
        var text = string.Join(end, rows.Select(row =>
            string.Join(separator, row.Select(cell => pad + (quotesAll || cell.Contains(separator) ? $"\"{cell}\"" : cell) + pad))))
                + Pick("", end);
        byte[] plain = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
        var expected = Names.Select((name, region) =>
            $"{name} 2020-02-25 {string.Join(' ', counts[region].Select(count => count is null ? "_" : $"{count}"))}");
        return (isWorkbook ? Workbook(("Data", rows)) : random.Next(4) == 0 ? Gzip(plain) : plain, string.Join("; ", expected));
    }
}
