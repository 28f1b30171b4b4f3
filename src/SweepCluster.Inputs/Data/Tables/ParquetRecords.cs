using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using SweepCluster.Inputs.Data.Settings;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>The rows of a Parquet file, a row group at a time. A struct's fields are columns too, and a list or a map is none.</summary>
internal sealed class ParquetRecords : RecordSource
{
    private readonly ParquetStream file;
    private readonly string packing;
    private readonly ParquetReader reader;
    private readonly List<ParquetColumn> columns = [];

    /// <summary>The columns of the row group that was read last. Most files have one, which is then unpacked once for all passes.</summary>
    private readonly List<Row> unpacked = [];
    private ParquetRowGroupReader? unpackedGroup;

    private ParquetRecords(string path, ParquetStream file, string packing)
        : base(path)
    {
        this.packing = packing;
        this.file = file;
        var check = new ParquetCheck(path, file);
        check.CheckFooter();
        reader = ParquetReader.CreateAsync(file, new() { TreatByteArrayAsString = false, TreatBigIntegersAsDates = true }).Result;
        var meanings = TakeMeanings(reader.Metadata!);
        var fields = reader.Schema.Fields.SelectMany(PlainFields).ToList();
        check.CheckCells(reader.Metadata!, fields.Count);
        var arrow = ArrowSchema.In(reader.CustomMetadata);
        foreach (var field in fields)
        {
            var encodings = Groups.SelectMany(group => check.CheckPages(ChunkOf(group, field), group.RowCount)).ToList();
            var meaning = meanings[field.SchemaElement!];
            if (field.ClrType == typeof(bool) && encodings.Contains(Parquet.Meta.Encoding.RLE))
            {
                // The library takes the length before these for values, and raises no error.
                LeftOut.Add($"{Quote(ParquetColumn.NameOf(field))} (truth values in the RLE encoding)");
                continue;
            }

            columns.Add(new(field, meaning, meaning.IsUtc ? ZoneOf(field, arrow) : null));
        }
    }

    public override string Description => $"{packing}Parquet";

    protected override IReadOnlyList<string> Names => columns.ConvertAll(column => column.Name);

    private IEnumerable<ParquetRowGroupReader> Groups => reader.RowGroups.Where(group => group.RowCount > 0);

    /// <param name="bytes">The unpacked file, which must be able to seek.</param>
    /// <param name="packing">A word for how the file is packed, with a space after it, or nothing.</param>
    public static Table Open(string path, Stream bytes, string packing, DataSettings settings, Func<string, bool> isKey)
    {
        var records = Guarded(path, "Its footer or a header", () => new ParquetRecords(path, new(bytes), packing));
        return records.columns is []
            ? throw new InputException(path, "The file has no column of plain values. Save it with a row for each date.")
            : records.ToTable(settings, isKey);
    }

    protected override IEnumerable<Row> Records(Row row)
    {
        var record = 0;
        var characters = 0L;
        foreach (var group in Groups)
        {
            var cells = Unpack(group);
            characters += cells.Sum(column => (long)column.Length);
            if (characters > DataLimits.FileBytes)
            {
                throw TableFile.TooLarge(Path, "Unpacked, the file", DataLimits.FileBytes);
            }

            for (var index = 0; index < group.RowCount; index++)
            {
                row.Begin(++record);
                foreach (var column in cells)
                {
                    row.Append(column[index]);
                    row.EndCell(column.IsNumeric(index));
                }

                yield return row;
            }
        }
    }

    /// <summary>On a damaged file the library throws whatever exception it runs into.</summary>
    private static T Guarded<T>(string path, string part, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error.GetBaseException() is NotSupportedException or NotImplementedException)
        {
            throw new InputException(
                path, $"{part} is damaged, or stored in a way that cannot be read. Save the file with the usual settings, or as CSV.");
        }
        catch (Exception error) when (error is not (InputException or InvalidDataException))
        {
            throw new InvalidDataException($"{part} cannot be read.", error);
        }
    }

    /// <summary>
    /// Takes the meanings of the columns out of the footer, so that the library gives values as they are stored. It would apply this
    /// machine's time zone to some, and cannot convert others in every encoding.
    /// </summary>
    private static Dictionary<SchemaElement, ParquetColumn.Meaning> TakeMeanings(FileMetaData footer)
    {
        var meanings = footer.Schema.Where(node => node.Type is not null).ToDictionary(node => node, ParquetColumn.Meaning.Of);
        foreach (var node in meanings.Keys)
        {
            node.LogicalType = null;
            node.ConvertedType = null;
        }

        return meanings;
    }

    private static ColumnMetaData ChunkOf(ParquetRowGroupReader group, DataField field) =>
        group.GetMetadata(field)?.MetaData ?? throw new InvalidDataException("A column is missing.");

    private IEnumerable<DataField> PlainFields(Field field)
    {
        switch (field)
        {
            case StructField { } owner:
                return owner.Fields.SelectMany(PlainFields);
            case DataField { MaxRepetitionLevel: 0 } plain:
                return [plain];
            default:
                LeftOut.Add($"{Quote(field.Name)} ({(field is MapField ? "maps" : "lists")})");
                return [];
        }
    }

    private TimeZoneInfo? ZoneOf(DataField field, ArrowSchema? arrow)
    {
        if (arrow?.ZoneOf(field.Path.ToList()) is not { Length: > 0 } name)
        {
            return null;
        }

        var zone = ArrowSchema.FindZone(name);
        if (zone is null)
        {
            Warnings.Add(
                $"This machine does not know the time zone {Quote(name)}, so the times under {Quote(field.Name)} are read in UTC, and " +
                "their dates may be a day off.");
        }

        return zone;
    }

    private List<Row> Unpack(ParquetRowGroupReader group)
    {
        if (unpackedGroup == group)
        {
            return unpacked;
        }

        unpackedGroup = null;
        unpacked.Clear();
        var room = DataLimits.RowGroupCharacters;
        foreach (var column in columns)
        {
            file.End = ParquetCheck.EndOf(ChunkOf(group, column.Field));
            unpacked.Add(Guarded(Path, $"The column {Quote(column.Name)}", () => column.Read(group, room)));
            room -= unpacked[^1].Length;
            if (room < 0)
            {
                throw new InputException(
                    Path,
                    $"A row group has more than the limit of {DataLimits.RowGroupCharacters:N0} characters. Save it in smaller ones.");
            }
        }

        unpackedGroup = group;
        return unpacked;
    }
}
