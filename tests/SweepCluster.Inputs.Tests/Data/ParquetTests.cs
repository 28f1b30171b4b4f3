using System.Buffers.Binary;
using System.Text;
using SweepCluster.Inputs.Data;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Data;

/// <summary>Reads the files that Fixtures/make.py wrote with pyarrow.</summary>
public sealed class ParquetTests : IDisposable
{
    private const string Counts = "2020-03-27 12 7 _ 1900 9";

    private readonly DataFolder folder = new();

    public static string PathOf(string name) =>
        Repository.Path("tests", "SweepCluster.Inputs.Tests", "Data", "Fixtures", $"{name}.parquet");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("none")]
    [InlineData("snappy")]
    [InlineData("gzip")]
    [InlineData("brotli")]
    [InlineData("zstd")]
    [InlineData("lz4")]
    [InlineData("groups")]
    [InlineData("checksums")]
    [InlineData("delta")]
    [InlineData("int96")]
    public void Each_codec_and_encoding_gives_the_same_series(string name) =>
        Assert.Equal($"Zürich {Counts}", DataFolder.Show(Read(name)));

    [Fact]
    public void A_gzipped_file_is_read() => Assert.Equal($"Zürich {Counts}", DataFolder.Show(folder.Read(DataFolder.Gzip(Bytes("none")))));

    [Theory]
    [InlineData("millis")]
    [InlineData("nanos")]
    [InlineData("utc")]
    [InlineData("berlin")]
    [InlineData("india")]
    [InlineData("evening")]
    [InlineData("text")]
    public void A_timestamp_gives_its_date_in_its_own_zone(string column)
    {
        var data = Read("times", $"date_column {column}");

        Assert.Equal($"All {Counts}", DataFolder.Show(data));
        Assert.DoesNotContain(data.Warnings, warning => warning.Contains("UTC"));
    }

    [Fact]
    public void Midnights_that_have_lost_their_zone_get_a_warning() =>
        Assert.Contains(Read("times", "date_column lost").Warnings, warning => warning.Contains("a day early"));

    [Theory]
    [InlineData("count_column short", "12 7 _ 1900 9")]
    [InlineData("count_column unsigned", "3000000012 3000000007 _ 3000001900 3000000009")]
    [InlineData("count_column single", "0.012 0.007 _ 1.9 0.009")]
    [InlineData("count_column decimal32; decimal comma", "1.5 0.875 _ 237.5 1.125")]
    [InlineData("count_column decimal64", "-1.5 -0.875 _ -237.5 -1.125")]
    [InlineData("count_column decimal128", "-1.5 -0.875 _ -237.5 -1.125")]
    [InlineData("count_column text; decimal point", "12 7 _ 1900 9")]
    [InlineData("count_column short; where final=true", "12 7 _ _ 9")]
    public void Each_kind_of_number_is_exact(string settings, string values) =>
        Assert.Equal($"All 2020-03-27 {values}", DataFolder.Show(Read("numbers", $"counts current; {settings}")));

    [Fact]
    public void Structs_are_columns_and_lists_are_left_out()
    {
        Assert.Equal($"All {Counts}", DataFolder.Show(Read("nested")));
        Assert.Contains("'ages' (lists), 'tags' (maps)", Assert.Throws<InputException>(() => Read("nested", "count_column ages")).Cause);
    }

    [Fact]
    public void A_column_for_each_date_is_read() => Assert.EndsWith($"Kent {Counts}", DataFolder.Show(Read("wide", "counts daily")));

    [Fact]
    public void A_fault_names_its_record() => Assert.StartsWith(
        "Record 1: 'Zürich' under 'area'",
        Assert.Throws<InputException>(() => Read("groups", "count_column area")).Cause);

    [Fact]
    public void A_changed_value_is_found_by_its_checksum()
    {
        var bytes = Bytes("checksums");
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(1900L))]++;

        Assert.Contains("A checksum is wrong", Assert.Throws<InputException>(() => folder.Read(bytes)).Cause);
    }

    [Fact]
    public void A_file_that_declares_too_much_is_refused_before_it_is_unpacked()
    {
        // In the footer, each count of 5 rows is the bytes 16 0A. Here it becomes 2^34.
        var bytes = Bytes("snappy");
        var start = bytes.Length - 8 - BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(^8));
        var footer = Encoding.Latin1.GetString(bytes[start..^8]).Replace("\x16\n", "\x16\x80\x80\x80\x80\x80\x01");
        byte[] file = [.. bytes[..start], .. Encoding.Latin1.GetBytes(footer), .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8];

        Assert.Contains("larger than the limit of 1 GB", Assert.Throws<InputException>(() => folder.Read(file)).Cause);
    }

    [Theory]
    [InlineData("snappy")]
    [InlineData("delta")]
    public void A_damaged_file_gives_an_error_for_the_user_and_no_other(string name)
    {
        var whole = Bytes(name);
        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 100; trial++)
        {
            var bytes = (byte[])whole.Clone();
            bytes[random.Next(5, bytes.Length)] = (byte)random.Next(256);
            var error = Record.Exception(() => folder.Read(bytes));
            refused += error is null ? 0 : 1;
            Assert.True(error is null or InputException, $"Trial {trial}: {error}");
        }

        Assert.InRange(refused, 30, 100);
        Assert.Contains("cut short", Assert.Throws<InputException>(() => folder.Read(whole[..^20])).Cause);
    }

    private static byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    private DataFile Read(string name, string settings = "") => folder.Read(Bytes(name), settings);
}
