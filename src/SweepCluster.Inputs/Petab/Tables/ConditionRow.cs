using SweepCluster.Inputs.Petab.Formulas;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>A number or an id that a table gives for something.</summary>
internal sealed record Override(Expr Value, SourcePlace Place);

/// <summary>A row of the condition table.</summary>
/// <param name="Values">By the id that each sets. An empty cell keeps the model's value, and has no entry.</param>
internal sealed record ConditionRow(string Id, IReadOnlyList<(string Id, Override Cell)> Values)
{
    private const string Key = "conditionId";

    public static OrderedDictionary<string, ConditionRow> Read(IEnumerable<string> paths) =>
        TsvRow.ById(TsvRow.Read(paths, 2_000, Key), Key, Read);

    private static ConditionRow Read(TsvRow row) => new(
        row.Id(Key),
        [
            .. row.Columns.Where(column => column is not (Key or "conditionName") && row[column] is not "")
                .Select(
                    column => (Ids.Require(column, row.Place(column)), new Override(row.Value(column, row[column]), row.Place(column)))),
        ]);
}
