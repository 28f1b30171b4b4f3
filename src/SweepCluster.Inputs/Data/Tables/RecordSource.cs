using SweepCluster.Inputs.Data.Settings;

namespace SweepCluster.Inputs.Data.Tables;

/// <summary>
/// Records whose fields have names, as in JSON and Parquet. They become the rows that a CSV file of them would have: first the names,
/// and then each record, numbered from 1 in place of a line.
/// </summary>
internal abstract class RecordSource(string path) : IRowSource
{
    public char? Separator => null;

    public virtual string? Encoding => null;

    public DateOnly? Epoch => null;

    public abstract string Description { get; }

    /// <summary>The fields that are no columns, each with the reason in brackets.</summary>
    public List<string> LeftOut { get; } = [];

    public List<string> Warnings { get; } = [];

    protected string Path => path;

    protected abstract IReadOnlyList<string> Names { get; }

    /// <summary>What the file says about all of its records.</summary>
    protected virtual string Title => "";

    public IEnumerable<Row> Rows()
    {
        var row = new Row();
        foreach (var name in Names)
        {
            row.Append(name);
            row.EndCell();
        }

        yield return row;
        foreach (var record in Records(row))
        {
            if (record.Length > DataLimits.RowLength)
            {
                throw Error(record.Line, $"It is longer than the limit of {DataLimits.RowLength:N0} characters.");
            }

            if (record.Extent > 0)
            {
                yield return record;
            }
        }
    }

    /// <summary>An error about a record, or with 0 about the names. A stream of rows cannot go on after this.</summary>
    public InputException Error(int record, string cause) =>
        record == 0 ? new(path, cause) : new(new SourcePlace(path, LineOf(record)), $"Record {record}: {cause}");

    protected Table ToTable(DataSettings settings, Func<string, bool> isKey)
    {
        var header = settings.IsArray ? Header.OfNumbers(this) : Header.OfRecords(this, isKey, Title);
        return new(path, this, header ?? throw Header.Missing(path, settings), settings);
    }

    /// <summary>Fills the row with each record in turn.</summary>
    protected abstract IEnumerable<Row> Records(Row row);

    /// <summary>The line on which a record starts, if the file has lines.</summary>
    protected virtual int? LineOf(int record) => null;
}
