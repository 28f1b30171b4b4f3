namespace SweepCluster.Reports.Compatibility;

internal static class FieldOrder
{
    private static readonly string[] Released =
        ["estimate", "intervals", "series", "best", "near_best", "warnings", "findings", "confidence", "surveys", "scenarios"];

    /// <summary>Released results interleave these fields of a region, and a job's result.json keeps its bytes. The others follow.</summary>
    public static IEnumerable<JsonField> InReleasedOrder(this IEnumerable<JsonField> fields) =>
        fields.OrderBy(field => Array.IndexOf(Released, field.Name) is >= 0 and var place ? place : Released.Length);
}
