using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Encoding = System.Text.Encoding;
using StoredAs = Parquet.Meta.Type;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Writes the values of a Parquet column as the cells that a CSV file would have.</summary>
/// <param name="column">The column as it is stored: whole numbers, floating-point numbers or bytes.</param>
/// <param name="meaning">What the file says that those stand for.</param>
/// <param name="zone">Where its timestamps' clocks are, if the file says.</param>
internal sealed class ParquetColumn(DataField column, ParquetColumn.Meaning meaning, TimeZoneInfo? zone)
{
    private const long NanosecondsPerDay = 86_400_000_000_000;

    public DataField Field => column;

    /// <summary>pandas stores an index that has no name under one of its own.</summary>
    public string Name { get; } = column.Name.StartsWith("__index_level_", StringComparison.Ordinal) ? "" : NameOf(column);

    public static string NameOf(Field field) => string.Join('.', field.Path.ToList());

    /// <summary>The column's cells in one row group, each as a cell of the row that is returned.</summary>
    /// <param name="mostCharacters">Reading stops once the cells are longer than this.</param>
    public Row Read(ParquetRowGroupReader group, long mostCharacters)
    {
        return column.SchemaElement!.Type switch
        {
            StoredAs.BOOLEAN => Cells<bool>(value => value ? "true" : "false"),
            StoredAs.INT32 => Cells<int>(value => Whole(meaning.IsUnsigned ? (uint)value : (long)value)),
            StoredAs.INT64 => Cells<long>(value => meaning.IsUnsigned ? Number((ulong)value) : Whole(value)),
            StoredAs.INT96 => Cells<DateTime>(time => Timestamp(time, isUtc: true)),
            StoredAs.FLOAT => Cells<float>(Number),
            StoredAs.DOUBLE => Cells<double>(Number),
            _ => Cells<ReadOnlyMemory<byte>>(bytes => Bytes(bytes.Span)),
        };

        Row Cells<T>(Func<T, string> write)
            where T : struct
        {
            var values = new T[group.RowCount];
            var levels = new int[group.RowCount];
            group.ReadRawAsync<T>(column, values, column.MaxDefinitionLevel > 0 ? levels : (Memory<int>?)null, null).AsTask().Wait();

            // A null has a lower level, and no place among the values.
            var isNumeric = values is float[] or double[] || meaning.Scale is not null || meaning.IsHalf;
            var cells = new Row();
            var next = 0;
            for (var row = 0; row < levels.Length && cells.Length <= mostCharacters; row++)
            {
                cells.Append(levels[row] == column.MaxDefinitionLevel ? write(values[next++]) : "");
                cells.EndCell(isNumeric);
            }

            return cells;
        }
    }

    private static string Number<T>(T value)
        where T : INumber<T> => T.IsNaN(value) ? "" : value.ToString(null, CultureInfo.InvariantCulture);

    private static string Decimal(BigInteger unscaled, int scale)
    {
        var digits = Number(BigInteger.Abs(unscaled)).PadLeft(scale + 1, '0');
        return $"{(unscaled < 0 ? "-" : "")}{digits[..^scale]}.{digits[^scale..].TrimEnd('0')}".TrimEnd('.');
    }

    private string Bytes(ReadOnlySpan<byte> bytes) => meaning switch
    {
        { Scale: { } scale } when bytes.Length <= 32 => Decimal(new BigInteger(bytes, isBigEndian: true), scale),
        { IsHalf: true } => Number(BinaryPrimitives.ReadHalfLittleEndian(bytes)),
        _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Convert.ToHexString(bytes),
    };

    private string Whole(long value)
    {
        if (meaning.Nanoseconds is not { } unit)
        {
            return meaning.Scale is { } scale ? Decimal(value, scale) : Number(value);
        }

        // The first and last days are kept free, so that no zone moves a time out of the calendar.
        var ticks = DateTime.UnixEpoch.Ticks + ((Int128)value * unit / TimeSpan.NanosecondsPerTick);
        if (ticks < TimeSpan.TicksPerDay || ticks > DateTime.MaxValue.Ticks - TimeSpan.TicksPerDay)
        {
            return "a time out of range";
        }

        var time = new DateTime((long)ticks);
        return meaning.IsTimeOfDay ? time.ToString("HH:mm:ss", CultureInfo.InvariantCulture) : Timestamp(time, meaning.IsUtc);
    }

    private string Timestamp(DateTime time, bool isUtc)
    {
        var format = "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF";
        if (isUtc && zone is not null)
        {
            time = TimeZoneInfo.ConvertTimeFromUtc(DateTime.SpecifyKind(time, DateTimeKind.Utc), zone);
        }

        var mark = isUtc && (zone is null || zone.HasSameRules(TimeZoneInfo.Utc)) ? "'Z'" : "";
        return time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : format + mark, CultureInfo.InvariantCulture);
    }

    /// <param name="Nanoseconds">For a date or a time, the length of the unit in which it is counted from the start of 1970.</param>
    /// <param name="Scale">For a decimal, how many of its digits follow the point.</param>
    internal sealed record Meaning(
        long? Nanoseconds = null,
        bool IsUtc = false,
        bool IsTimeOfDay = false,
        int? Scale = null,
        bool IsUnsigned = false,
        bool IsHalf = false)
    {
        private const int MostDigits = 76;

        /// <summary>Newer files have a logical type, and older ones only a converted type.</summary>
        public static Meaning Of(SchemaElement column) => (column.LogicalType, column.ConvertedType) switch
        {
            ({ TIMESTAMP: { } stamp }, _) => new(Length(stamp.Unit), stamp.IsAdjustedToUTC),
            ({ TIME: { } time }, _) => new(Length(time.Unit), IsTimeOfDay: true),
            ({ DATE: not null }, _) or (_, ConvertedType.DATE) => new(NanosecondsPerDay),
            (_, ConvertedType.TIMESTAMP_MILLIS) => new(1_000_000, IsUtc: true),
            (_, ConvertedType.TIMESTAMP_MICROS) => new(1_000, IsUtc: true),
            (_, ConvertedType.TIME_MILLIS) => new(1_000_000, IsTimeOfDay: true),
            (_, ConvertedType.TIME_MICROS) => new(1_000, IsTimeOfDay: true),
            ({ DECIMAL: not null }, _) or (_, ConvertedType.DECIMAL) => new(Scale: ScaleOf(column)),
            ({ INTEGER.IsSigned: false }, _) or (_, ConvertedType.UINT_32 or ConvertedType.UINT_64) => new(IsUnsigned: true),
            ({ FLOAT16: not null }, _) => new(IsHalf: true),
            _ => new(IsUtc: column.Type == StoredAs.INT96),
        };

        private static long Length(TimeUnit unit) => unit switch
        {
            { MILLIS: not null } => 1_000_000,
            { MICROS: not null } => 1_000,
            _ => 1,
        };

        private static int ScaleOf(SchemaElement column) =>
            (column.LogicalType?.DECIMAL?.Scale ?? column.Scale ?? 0) is >= 0 and <= MostDigits and var scale
                ? scale
                : throw new InvalidDataException("A decimal has a wrong scale.");
    }
}
