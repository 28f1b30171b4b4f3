using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Petab.Formulas;
using SweepCluster.Inputs.Petab.Sbml;
using SweepCluster.Inputs.Petab.Tables;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>A PEtab problem in our own terms: equations, regions, series, and parameters that are fixed or estimated.</summary>
internal sealed class Problem
{
    /// <summary>PEtab's ranges span many powers of ten and reach stiff rates, so a start or a profile can take seconds.</summary>
    private const int MostParametersWithIntervals = 12;

    /// <param name="nominal">Fixes every parameter at its nominal value.</param>
    public Problem(ProblemFile files, bool nominal)
    {
        var sbml = SbmlReader.Read(files.Model);
        var parameters = ParameterRow.Read(files.Parameters, nominal);
        var conditions = ConditionRow.Read(files.Conditions);
        var observables = ObservableRow.Read(files.Observables);
        var measurements = MeasurementRow.Read(files.Measurements, observables, conditions);
        var measured = measurements.Select(row => row.Condition.Id).ToHashSet();
        Name = sbml.Name;
        Notes = [.. sbml.Notes];

        var model = new EquationBuilder(sbml);
        var series = new SeriesBuilder(model, Regions);
        var rows = parameters.Values.Select(row => (Parameter: model.Settable(row.Id, row.Place), Row: row)).ToList();
        AddRegions([.. conditions.Values.Where(condition => measured.Contains(condition.Id))], parameters, observables, model, series);
        Series = [.. measurements.GroupBy(row => row.Observable).SelectMany(group => series.Build(group.Key, [.. group]))];
        Equations = model.Finish();
        foreach (var (parameter, row) in rows.Where(one => one.Row.Range is null))
        {
            Fixed[parameter] = row.Value!.Value;
        }

        var free = rows.FindAll(one => one.Row.Range is not null);
        var estimated = free.Select(one => one.Parameter).ToHashSet();
        var constants = Regions.Values.Select(own => new Constants(Equations, own, Fixed, estimated));
        model.Add(new EventOrder(sbml.Events, model.Sources, [.. constants]));
        AddEstimates(free);
        RequireValues();

        Note("Conditions with no measurement are left out", conditions.Keys.Where(id => !measured.Contains(id)));
        Note("Observables with no measurement are left out", observables.Keys.Except(measurements.Select(row => row.Observable.Id)));
        Note("Starts cover the whole range, without the initialization priors", parameters.Keys.Where(id => parameters[id].HasOwnStarts));
        if (HasPosterior)
        {
            Notes.Add("The problem has priors, so the spec samples its posterior. The loss that is reported leaves the priors out.");
        }
        else if (!Optimiser.Intervals)
        {
            Notes.Add(
                "The spec asks for no intervals, since so many profiles take long. To get them, set intervals = true and run it again.");
        }

        if (files.HasVisualizations)
        {
            Notes.Add("The visualization table is not read. The report draws every series.");
        }
    }

    public string Name { get; }

    public Equations Equations { get; }

    /// <summary>By condition, the parameters that it sets.</summary>
    public OrderedDictionary<string, OrderedDictionary<string, Expr>> Regions { get; } = [];

    public IReadOnlyList<ImportedSeries> Series { get; }

    public OrderedDictionary<string, double> Fixed { get; } = [];

    public List<EstimatedParameter> Estimated { get; } = [];

    public bool HasPosterior => Estimated.Exists(one => one.Prior is not null);

    public OptimiserOptions Optimiser { get; private set; } = new();

    /// <summary>Sentences about what was assumed or left aside.</summary>
    public List<string> Notes { get; }

    /// <summary>The parameters that the spec sets, for all regions or for some.</summary>
    public HashSet<string> SetBySpec() =>
        [.. Fixed.Keys, .. Estimated.Select(one => one.Parameter), .. Regions.Values.SelectMany(region => region.Keys)];

    /// <summary>The names that any formula has.</summary>
    public HashSet<string> Named() =>
    [
        .. Equations.Values.Keys.Concat(Equations.States.Keys).SelectMany(Equations.FormulasOf)
            .Concat(Series.SelectMany(one => new[] { one.Output, one.Sd ?? 0 }))
            .Concat(Regions.Values.SelectMany(region => region.Values))
            .SelectMany(formula => formula.Names()),
    ];

    /// <summary>The engine's own choice assumes cheap simulations, and would take many minutes over such wide ranges.</summary>
    private static int StartsFor(int parameters) => parameters switch
    {
        <= 12 => Math.Max(32, 8 * parameters),
        <= 24 => 48,
        _ => 12,
    };

    private void AddRegions(
        List<ConditionRow> conditions,
        OrderedDictionary<string, ParameterRow> parameters,
        OrderedDictionary<string, ObservableRow> observables,
        EquationBuilder model,
        SeriesBuilder series)
    {
        var observed = observables.Values.SelectMany(one => one.Formula.Value.Names().Concat(one.Sd.Value.Names())).ToHashSet();
        foreach (var (id, cell) in conditions.SelectMany(condition => condition.Values))
        {
            if (parameters.ContainsKey(id) || !(model.Has(id) || observed.Contains(id)))
            {
                throw new InputException(cell.Place, parameters.ContainsKey(id)
                    ? $"'{id}' is set both here and in the parameter table. Keep one."
                    : $"The column '{id}' names nothing in the model or the observables.");
            }

            model.Settable(id, cell.Place);
        }

        foreach (var condition in conditions)
        {
            var values =
                condition.Values.Select(one => KeyValuePair.Create(model.Settable(one.Id, one.Cell.Place), series.Constant(one.Cell)));
            Regions[condition.Id] = new(values);
        }
    }

    private void AddEstimates(List<(string Parameter, ParameterRow Row)> free)
    {
        var use = new ParameterUse(Equations, Regions, Fixed, free.Select(one => one.Parameter).ToHashSet());
        var used = free.Count == 0 ? [] : use.ByCondition(Series);
        var users = used.SelectMany(names => names).CountBy(name => name).ToDictionary();
        var widest = used.Select(names => names.Count).DefaultIfEmpty().Max();
        Optimiser = new() { Starts = StartsFor(widest), Intervals = widest <= MostParametersWithIntervals };
        foreach (var (parameter, row) in free)
        {
            if (users.TryGetValue(parameter, out var count))
            {
                Estimated.Add(row.Range! with { Parameter = parameter, Shared = count > 1 });
            }
            else
            {
                Fixed[parameter] = row.Value ?? row.Range!.From;
            }
        }

        Note(
            "Parameters on which no measurement depends are fixed",
            free.Where(one => !users.ContainsKey(one.Parameter)).Select(one => one.Row.Id));
    }

    private void RequireValues()
    {
        var needed = Named();
        needed.ExceptWith(Fixed.Keys.Concat(Estimated.Select(one => one.Parameter)));
        needed.UnionWith(Regions.Values.SelectMany(region => region.Keys));
        foreach (var (id, value) in Equations.Values.Where(one => one.Value.Formula is null && needed.Contains(one.Key)))
        {
            if (Regions.FirstOrDefault(region => !region.Value.ContainsKey(id)).Key is { } lacking)
            {
                throw new InputException(
                    value.Place, $"'{id.Split('.')[0]}' has no value in the model, in the parameter table or in the condition {lacking}.");
            }
        }
    }

    private void Note(string sentence, IEnumerable<string> ids)
    {
        if (List(ids) is not "" and var listed)
        {
            Notes.Add($"{sentence}: {listed}.");
        }
    }
}
