using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Petab.Formulas;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>A row of the parameter table.</summary>
/// <param name="Range">Null if it is fixed.</param>
/// <param name="Value">Its nominal value. An estimated parameter need not have one.</param>
internal sealed record ParameterRow(string Id, SourcePlace Place, double? Value, EstimatedParameter? Range, bool HasOwnStarts = false)
{
    private const string Flat = "parameterScaleUniform";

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
        if (isEstimated)
        {
            RefusePrior(row, id);
        }

        if (nominal || !isEstimated)
        {
            return new(id, place, row.Number("nominalValue"), null);
        }

        var from = row.Number("lowerBound");
        var to = row.Number("upperBound");
        var isLog = row.Choice("parameterScale", "lin", "log", "log10") != "lin";
        if (from > to || (isLog && from <= 0))
        {
            throw row.Error("lowerBound", $"The lower bound of {id} must be at most the upper one, and above 0 on a logarithmic scale.");
        }

        var hasOwnStarts = row["initializationPriorType"] is not ("" or Flat) || row["initializationPriorParameters"] is not "";
        return from == to
            ? new(id, place, from, null)
            : new(id, place, row.OptionalNumber("nominalValue"), new(id, from, to) { LogScale = isLog }, hasOwnStarts);
    }

    /// <summary>
    /// A prior that is flat on the parameter's own scale, over all of its range, is PEtab's way to say that there is none.
    /// </summary>
    private static void RefusePrior(TsvRow row, string id)
    {
        const string Limits = "objectivePriorParameters";
        var type = row["objectivePriorType"] is "" ? Flat : row["objectivePriorType"];
        var scale = row.Choice("parameterScale", "lin", "log", "log10");
        double Scaled(string bound) => scale switch
        {
            "log" => Math.Log(row.Number(bound)),
            "log10" => Math.Log10(row.Number(bound)),
            _ => row.Number(bound),
        };

        bool CoversRange() => row[Limits] is ""
            || (row[Limits].Split(';', StringSplitOptions.TrimEntries) is [var low, var high]
                && row.Value(Limits, low) is Expr.Number from && from.Value <= Scaled("lowerBound") + 1e-9
                && row.Value(Limits, high) is Expr.Number to && to.Value >= Scaled("upperBound") - 1e-9);

        if (!((type == Flat || (type, scale) is ("uniform", "lin")) && CoversRange()))
        {
            throw row.Error(
                "objectivePriorType",
                $"Priors on the objective are not supported, and {id} has the prior {Quote(type)}. "
                + "Empty its cells to fit the likelihood alone.");
        }
    }
}
