using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Inputs.Petab.Formulas;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>A row of the observable table.</summary>
/// <param name="Sd">For a logarithmic observable, the standard deviation of its natural logarithm, whichever base the table has.</param>
internal sealed record ObservableRow(string Id, Override Formula, Override Sd, bool IsLog)
{
    private const string Key = "observableId";

    /// <summary>The names for which each measurement's <c>observableParameters</c> give values, in their order.</summary>
    public IReadOnlyList<string> ObservablePlaceholders { get; } = Placeholders("observableParameter", Id, Formula, Sd);

    /// <summary>The same for its <c>noiseParameters</c>.</summary>
    public IReadOnlyList<string> NoisePlaceholders { get; } = Placeholders("noiseParameter", Id, Sd);

    public static OrderedDictionary<string, ObservableRow> Read(IEnumerable<string> paths) =>
        TsvRow.ById(TsvRow.Read(paths, Limits.Series, Key, "observableFormula", "noiseFormula"), Key, Read);

    private static ObservableRow Read(TsvRow row)
    {
        if (row.Choice("noiseDistribution", "normal", "laplace") == "laplace")
        {
            throw row.Error("noiseDistribution", "Laplace noise is not supported. Only normal noise is, on any scale.");
        }

        var scale = row.Choice("observableTransformation", "lin", "log", "log10");
        var sdFactor = scale == "log10" ? Expr.Of(Operation.Log, 10) : 1;
        return new(row.Id(Key), Read(row, "observableFormula", 1), Read(row, "noiseFormula", sdFactor), scale != "lin");
    }

    private static Override Read(TsvRow row, string column, Expr factor)
    {
        try
        {
            return new(InfixReader.Read(row[column]) * factor, row.Place(column));
        }
        catch (FormatException error)
        {
            throw row.Error(column, error.Message);
        }
    }

    private static string[] Placeholders(string kind, string id, params Override[] formulas)
    {
        var names = formulas.SelectMany(formula => formula.Value.Names()).ToHashSet();
        return [.. Enumerable.Range(1, names.Count).Select(number => $"{kind}{number}_{id}").TakeWhile(names.Contains)];
    }
}
