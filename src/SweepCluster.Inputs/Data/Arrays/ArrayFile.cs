using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Data.Arrays;

/// <summary>What a spec asks of a table.</summary>
/// <param name="Keys">The spec's table with the file's name and settings, if it has one.</param>
internal sealed record ArrayRequest(string Name, IReadOnlyList<ArrayDimension> Dimensions, TomlSection? Keys)
{
    public int Size => Dimensions.Aggregate(1, (product, dimension) => product * dimension.Groups.Count);

    /// <summary>The column of values.</summary>
    public TomlValue? Column => Keys?.Find("column");

    /// <summary>For each index, the column that names its groups.</summary>
    public TomlValue? Groups => Keys?.Find("groups");

    /// <summary>Whether a matrix has its first index across, and not down.</summary>
    public TomlValue? Transpose => Keys?.Find("transpose");

    /// <summary>A setting as the user would type it.</summary>
    public string With(string setting) => $"{Name} = {{ file = \"...\", {setting} }}";
}

/// <param name="Values">The last index varies fastest.</param>
/// <param name="Note">Where the values stood.</param>
/// <param name="Warnings">What the table leaves open, and what was assumed.</param>
internal sealed record ArrayReading(double[] Values, string Note, IReadOnlyList<string> Warnings);

/// <summary>Reads an array's values from a file, as a <see cref="WideTable"/> or a <see cref="LongTable"/>.</summary>
internal static class ArrayFile
{
    private static readonly string[] Keys =
        ["file", "column", "groups", "transpose", "where", "exclude", "sheet", "decimal", "separator", "encoding"];

    public static (ArrayReading Reading, InputFile File) Read(TomlValue entry, IReadOnlyList<ArrayDimension> dimensions)
    {
        if (dimensions.Count == 0)
        {
            throw entry.Error($"'{entry.Key}' is one element, so it takes one number and no table.");
        }

        if (entry.Kind == TomlKind.Section)
        {
            entry.AsSection().Allow(dimensions.Count == 2 ? Keys : [.. Keys.Where(key => key != "transpose")]);
        }

        var source = TableSource.Of(entry, "column", "groups", "transpose");
        var request = new ArrayRequest(ElementName.ArrayOf(entry.Key), dimensions, source.Keys);
        var (values, note, warnings) = (source with { Settings = source.Settings with { IsArray = true } })
            .Read(_ => false, table => Read(table, request));
        return (new(values, $"{source.Name}: {note}", [.. warnings.Select(warning => $"{source.Name}: {warning}")]), source.Hash());
    }

    private static ArrayReading Read(Table file, ArrayRequest request)
    {
        var head = ArrayRows.Head(file, request);
        var isLong = request.Dimensions.Count > 2 || request.Column is not null || request.Groups?.AsList().Count == 2
            || (!WideTable.Fits(head, request) && LongTable.Fits(head, request));
        return isLong ? new LongTable(file, head, request).Read() : new WideTable(file, head, request).Read();
    }
}
