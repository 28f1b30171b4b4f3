using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>A row of the measurement table.</summary>
/// <param name="Overrides">A value for each placeholder of its observable.</param>
internal sealed record MeasurementRow(
    ObservableRow Observable,
    ConditionRow Condition,
    double Time,
    double Value,
    OrderedDictionary<string, Override> Overrides,
    SourcePlace Place)
{
    private const string Before = "preequilibrationConditionId";

    public static List<MeasurementRow> Read(
        IReadOnlyList<string> paths,
        OrderedDictionary<string, ObservableRow> observables,
        OrderedDictionary<string, ConditionRow> conditions)
    {
        var rows = TsvRow.Read(paths, 100_000, "observableId", "simulationConditionId", "time", "measurement");
        List<MeasurementRow> all =
            [.. rows.Select(row => Read(row, Find(row, "observableId", observables), Find(row, "simulationConditionId", conditions)))];
        return all.Count > 0 ? all : throw new InputException(paths[0], "The table has no measurements.");
    }

    private static MeasurementRow Read(TsvRow row, ObservableRow observable, ConditionRow condition)
    {
        if (row[Before] is not "")
        {
            throw row.Error(Before, $"This measurement needs pre-equilibration ('{Before}'), which is not supported.");
        }

        if (row["time"].Equals("inf", StringComparison.OrdinalIgnoreCase))
        {
            throw row.Error("time", "Measurements at steady state, with the time 'inf', are not supported.");
        }

        var time = row.Number("time") is >= 0 and var from0
            ? from0
            : throw row.Error("time", "A simulation starts at time 0, after this time.");
        var value = row.Number("measurement");
        if (observable.IsLog && value <= 0)
        {
            throw row.Error("measurement", $"{observable.Id} is compared in the logarithm, so its measurements must be above 0.");
        }

        var overrides = Values(row, "observableParameters", observable.ObservablePlaceholders)
            .Concat(Values(row, "noiseParameters", observable.NoisePlaceholders));
        return new(observable, condition, time, value, new(overrides), row.Place("measurement"));
    }

    private static T Find<T>(TsvRow row, string column, OrderedDictionary<string, T> table) => table.TryGetValue(row[column], out var found)
        ? found
        : throw row.Error(column, $"No table defines {Quote(row[column])}, which this row has as its '{column}'.");

    private static IEnumerable<KeyValuePair<string, Override>> Values(TsvRow row, string column, IReadOnlyList<string> placeholders)
    {
        var values = row[column] is "" ? [] : row[column].Split(';', StringSplitOptions.TrimEntries);
        return values.Length == placeholders.Count
            ? placeholders.Zip(values, (name, text) => KeyValuePair.Create(name, new Override(row.Value(column, text), row.Place(column))))
            : throw row.Error(
                column,
                $"'{column}' has {Plural(values.Length, "value")}, and the observable has {Plural(placeholders.Count, "placeholder")}.");
    }
}
