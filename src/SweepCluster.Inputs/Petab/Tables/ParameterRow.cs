using SweepCluster.Engine.Jobs;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>A row of the parameter table.</summary>
/// <param name="Range">Null if it is fixed.</param>
/// <param name="Value">Its nominal value. An estimated parameter need not have one.</param>
internal sealed record ParameterRow(string Id, SourcePlace Place, double? Value, EstimatedParameter? Range)
{
    public bool HasOwnStarts { get; init; }

    /// <param name="nominal">Fixes every parameter at its nominal value.</param>
    public static OrderedDictionary<string, ParameterRow> Read(IEnumerable<string> paths, bool nominal) =>
        TsvRow.ById(TsvRow.Read(paths, 10_000, "parameterId", "estimate"), "parameterId", row => Read(row, nominal));

    private static ParameterRow Read(TsvRow row, bool nominal)
    {
        var id = row.Id("parameterId");
        var place = row.Place("parameterId");
        var isEstimated = row["estimate"].ToLowerInvariant() switch
        {
            "1" or "1.0" or "true" => true,
            "0" or "0.0" or "false" => false,
            _ => throw row.Error("estimate", $"'estimate' must be 1 or 0, and it is {Quote(row["estimate"])}."),
        };
        if (nominal || !isEstimated)
        {
            return new(id, place, row.Number("nominalValue"), null);
        }

        var from = row.Number("lowerBound");
        var to = row.Number("upperBound");
        var scale = row.Choice("parameterScale", "lin", "log", "log10");
        if (from > to || (scale != "lin" && from <= 0))
        {
            throw row.Error("lowerBound", $"The lower bound of {id} must be at most the upper one, and above 0 on a logarithmic scale.");
        }

        if (from == to)
        {
            return new(id, place, from, null);
        }

        var range = ObjectivePrior.Read(row, new(id, from, to) { LogScale = scale != "lin" }, scale);
        return new(id, place, row.OptionalNumber("nominalValue"), range)
        {
            HasOwnStarts = row["initializationPriorType"] is not ("" or ObjectivePrior.Flat)
                || row["initializationPriorParameters"] is not "",
        };
    }
}
