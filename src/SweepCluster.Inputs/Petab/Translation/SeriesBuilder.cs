using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Petab.Formulas;
using SweepCluster.Inputs.Petab.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>A series of the spec, with its output.</summary>
/// <param name="Sd">Null if each point has its own.</param>
internal sealed record ImportedSeries(string Id, Expr Output, Expr? Sd, bool IsLog, IReadOnlyList<ImportedPoint> Points);

internal sealed record ImportedPoint(string Condition, Measurement Measurement);

/// <summary>
/// Sorts an observable's measurements into series: one, and one more for each further set of overrides within a condition.
/// </summary>
/// <param name="regions">By condition, the parameters that it sets. Gets the overrides in which conditions differ.</param>
internal sealed class SeriesBuilder(EquationBuilder model, OrderedDictionary<string, OrderedDictionary<string, Expr>> regions)
{
    public IEnumerable<ImportedSeries> Build(ObservableRow observable, IReadOnlyList<MeasurementRow> rows)
    {
        var hasOwnSds = observable.Sd.Value.Names().All(observable.NoisePlaceholders.Contains)
            && rows.All(row => observable.NoisePlaceholders.All(name => row.Overrides[name].Value is Expr.Number))
            && rows.DistinctBy(row => Key(row, observable.NoisePlaceholders)).Skip(1).Any();
        string[] placeholders = [.. observable.ObservablePlaceholders, .. hasOwnSds ? [] : observable.NoisePlaceholders];
        var bySlot = rows.GroupBy(row => row.Condition.Id)
            .SelectMany(condition => condition.GroupBy(row => Key(row, placeholders)).Index())
            .GroupBy(alike => alike.Index, alike => alike.Item);
        foreach (var slot in bySlot)
        {
            if (slot.Key >= Limits.Series)
            {
                throw new InputException(
                    slot.First().First().Place,
                    $"An observable may have {Limits.Series:N0} different sets of overrides in a condition at most.");
            }

            var suffix = slot.Key == 0 ? "" : $".{slot.Key + 1}";
            List<MeasurementRow> samples = [.. slot.Select(alike => alike.First())];
            var values = placeholders.ToDictionary(name => name, name => Placeholder(name, $"#{name}{suffix}", samples));
            var output = Resolve(observable.Formula, values);
            if (!model.Has(observable.Id))
            {
                values[observable.Id] = output;
            }

            yield return new(
                $"#{observable.Id}{suffix}",
                output,
                hasOwnSds ? null : Resolve(observable.Sd, values),
                observable.IsLog,
                [.. slot.SelectMany(alike => alike).Select(row => Point(row, hasOwnSds))]);
        }
    }

    /// <summary>The value of a cell, once its id is known to exist.</summary>
    public Expr Constant(Override cell) => model.AtStart(Resolve(cell, []));

    private static string Key(MeasurementRow row, IEnumerable<string> placeholders) =>
        string.Join(';', placeholders.Select(name => new FormulaWriter(id => id).Write(row.Overrides[name].Value)));

    private static ImportedPoint Point(MeasurementRow row, bool hasOwnSd)
    {
        var sd = hasOwnSd ? ((Expr.Number)row.Observable.Sd.Value.Replace(name => row.Overrides[name].Value).Fold()).Value : (double?)null;
        return sd is null or (> 0 and < double.PositiveInfinity)
            ? new(row.Condition.Id, new(row.Time, row.Value) { Sd = sd })
            : throw new InputException(row.Place, "The noise parameters of this measurement give no standard deviation above 0.");
    }

    /// <summary>The override itself if all conditions agree on it, and otherwise a parameter that each sets.</summary>
    private Expr Placeholder(string name, string parameter, List<MeasurementRow> samples)
    {
        if (samples.DistinctBy(row => Key(row, [name])).Count() == 1)
        {
            return Constant(samples[0].Overrides[name]);
        }

        // The default serves only the conditions that do not measure this series.
        model.Declare(parameter, 1, samples[0].Place);
        samples.ForEach(row => regions[row.Condition.Id][parameter] = Constant(row.Overrides[name]));
        return new Expr.Name(parameter);
    }

    private Expr Resolve(Override cell, Dictionary<string, Expr> known) => cell.Value.Replace(id => id switch
    {
        _ when known.TryGetValue(id, out var value) => value,
        _ when model.Has(id) => null,
        "time" or "t" => Expr.Time,
        "pi" => Math.PI,
        _ => id.ToLowerInvariant() switch
        {
            "true" => 1,
            "false" => 0,
            "inf" => double.PositiveInfinity,
            _ => throw new InputException(cell.Place, $"{Quote(id)} is defined neither in the model nor in the parameter table."),
        },
    });
}
