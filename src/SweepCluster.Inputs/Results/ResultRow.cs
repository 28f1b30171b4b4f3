using System.Globalization;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Results;

/// <summary>A row of a table that the tool wrote, with its cells by their headings.</summary>
internal sealed class ResultRow
{
    private readonly string path;
    private readonly Row row = new();
    private readonly string[] header;

    private ResultRow(string path, DelimitedReader reader)
    {
        this.path = path;
        header = reader.Read(row) ? row.ToArray() : [];
    }

    /// <summary>What <paramref name="read"/> makes of each row.</summary>
    /// <exception cref="InputException">The table has no rows, or is not as it was written.</exception>
    public static List<T> ReadAll<T>(string path, Func<ResultRow, T> read) => UserFile.Read(path, stream =>
    {
        var reader = new DelimitedReader(new StreamReader(stream), ',', path);
        var current = new ResultRow(path, reader);
        var all = new List<T>();
        while (reader.Read(current.row))
        {
            var isWhole = current.row.Count == current.header.Length && !current.row.IsUnfinished;
            all.Add(isWhole ? read(current) : throw current.Altered());
        }

        return all.Count > 0 ? all : throw current.Altered();
    });

    public string Text(string column) => Array.IndexOf(header, column) is >= 0 and var place ? $"{row[place]}" : throw Altered();

    public double Number(string column) =>
        double.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : throw Altered();

    public double? OptionalNumber(string column) => Text(column) is "" ? null : Number(column);

    /// <summary>A numbered time, or a date's day number.</summary>
    public double Time(string column) => DateOnly.TryParseExact(Text(column), "O", CultureInfo.InvariantCulture, default, out var date)
        ? date.DayNumber
        : Number(column);

    private InputException Altered() => new(new SourcePlace(path, row.Line), ResultJson.Altered);
}
