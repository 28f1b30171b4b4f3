using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Planning;

/// <summary>Turns a job's regions or scenarios into plans, sharing all that they have in common, and checks each.</summary>
/// <param name="caches">Those that are known already. It adds the others.</param>
internal sealed class RegionPlanner(
    Job job, Model model, IReadOnlyList<FittedSeries> series, DelayLengths delays, Dictionary<KernelKey, KernelCache> caches)
{
    private readonly HashSet<KernelCache> used = [];
    private readonly FreeParameter[] estimated = [.. job.Estimate.Select(one => FreeParameter.Of(one, model)!)];
    private readonly UncertainReader[] uncertain =
        [.. job.Sensitivity?.Parameters.Select(one => new UncertainReader(one, job, model)) ?? []];
    private readonly Setting[] tableColumns = [.. job.Simulation?.Table?.Columns.Select(column => column with { IsRange = true }) ?? []];
    private RegionPlan? latest;
    private double points;
    private long entries;

    public RegionPlan[] Build()
    {
        SettingChecks.Check(job.Grid, model, index: null);
        return job.Simulation is { } simulation
            ? [.. simulation.Scenarios.Select((scenario, index) => ForScenario(scenario, index, simulation))]
            : [.. job.Regions.Select(ForRegion)];
    }

    private static string KeyOf(Binding binding) => binding switch
    {
        Binding.Axis axis => $"{axis.Index}",
        Binding.Derived derived => $"={derived.Text}",
        _ => binding.GetType().Name,
    };

    private RegionPlan ForScenario(Scenario scenario, int index, SimulationOptions simulation)
    {
        // A year is no whole number of days, and a final size read before the end would be too small.
        var aboutDaily = simulation.Until / Math.Ceiling(simulation.Until / model.Definition.DayLength - 1e-9);
        var length = simulation.Every ?? (model.IsContinuous ? aboutDaily : 1);
        var lastRow = (int)Math.Min(Limits.Steps + 1, simulation.Until / length + 1e-9);
        var rows = new PlacedRows(Timeline.For(model.Definition, length), lastRow, [], [new(0, [])]);
        SettingChecks.Check(scenario.Settings, model, index);
        var columns = ColumnsLeftBy(scenario);
        var region = new Region
        {
            Name = scenario.Name,
            Start = default,
            IsNumbered = true,
            Observations = [],
            Settings = [.. scenario.Settings, .. columns],
            Inputs = scenario.Inputs,
        };
        return Make(region, new(JobPart.Scenario) { Index = index }, rows, columns.Count(column => column.IsAxis));
    }

    /// <summary>The table's columns that a scenario does not set. R0 and the parameter that follows from it count as one.</summary>
    private Setting[] ColumnsLeftBy(Scenario scenario)
    {
        var own = scenario.Settings.Select(setting => model.FindParameter(setting.Parameter)).ToHashSet();
        if (own.Overlaps(model.EitherOfR0))
        {
            own.UnionWith(model.EitherOfR0);
        }

        return Array.FindAll(tableColumns, column => !own.Contains(model.FindParameter(column.Parameter)));
    }

    private RegionPlan ForRegion(Region region, int index)
    {
        var place = new JobPlace(JobPart.Region) { Index = index };
        MeasurementChecks.Check(region, place, series, model.Definition);
        RegionChecks.Check(region, place, job, model);
        var rows = new RowPlacer(region, series, model.Definition).Place(place);
        SettingChecks.Check(region.Settings, model, index);
        return Make(region, place, rows, columns: 0);
    }

    /// <param name="columns">How many of its last axes are the columns of a table.</param>
    private RegionPlan Make(Region region, JobPlace place, PlacedRows rows, int columns)
    {
        var index = place.Index!.Value;
        Require.That(
            rows.Timeline.Steps(rows.Rows) <= Limits.Steps,
            job.Simulation is null ? place : new(JobPart.Simulation, Key: "until"),
            $"A simulation may take {Limits.Steps:N0} steps at most, and {region.Name} would take more. Shorten it, or lengthen the step.");

        var binder = new ParameterBinder(job, model, region, index, estimated, uncertain);
        var grid = GridOf([.. binder.Settings.Where(setting => setting.IsAxis)], columns, index);
        RegionPlan With(DelayLength[] lengths)
        {
            var kernels = KernelsFor(binder.Bindings, rows, lengths);
            var isLikeLatest = latest is not null && latest.Grid == grid && latest.Kernels == kernels
                && estimated.Length + uncertain.Length == 0;
            return new()
            {
                Index = index,
                Name = region.Name,
                Settings = binder.Settings,
                Grid = grid,
                Kernels = kernels,
                Inputs = InputsOf(region, place, rows, binder.Values),
                Free = isLikeLatest ? latest!.Free : ParameterSpace.For(job, grid, kernels, [.. binder.Estimated, .. binder.Uncertain]),
                IsDaily = RowPlacer.IsDaily(region, model.Definition),
            };
        }

        // A delay's length follows from the free parameters, which a plan with the shortest delays tells.
        latest = With(model.Delays.Count == 0 ? [] : delays.Of(With([])));
        BindingChecks.Check(latest, job, place, isFirst: used.Add(latest.Kernels));
        return latest;
    }

    private RegionInputs InputsOf(Region region, JobPlace place, PlacedRows rows, double[] parameters) => new()
    {
        Timeline = rows.Timeline,
        Rows = rows.Rows,
        RowTimes = rows.Times,
        DayLength = model.Definition.DayLength,
        Parameters = parameters,
        DailySeries = RegionChecks.InputsInOrder(region.Inputs, model, place, region.Name),
        FirstCount = region.FirstCount ?? double.NaN,
        DayZero = region.IsNumbered ? job.Simulation?.Start : region.Start,
        Channels = rows.Channels,
        Tolerance = model.Definition.Tolerance ?? 0,
        StepLimit = model.Definition.MaxSteps ?? ModelDefinition.UsualMaxSteps,
    };

    private KernelCache KernelsFor(Binding[] bindings, PlacedRows rows, DelayLength[] lengths)
    {
        var comparisons = rows.Comparisons(series);
        var key = new KernelKey(
            string.Join('\0', bindings.Select(KeyOf)),
            rows.Timeline,
            string.Join(' ', rows.Channels.Zip(comparisons, (channel, comparison) => $"{channel.Series}{comparison.Coverage}")),
            string.Join(' ', lengths));
        if (caches.TryGetValue(key, out var known))
        {
            return known;
        }

        Formula[] others = [.. series.Select(one => one.Noise).OfType<Formula>(), .. uncertain.SelectMany(one => one.Arguments)];
        return caches[key] = new(new(model, bindings) { OtherUses = others, DelayLengths = lengths }, rows.Timeline, comparisons);
    }

    private Grid GridOf(List<Setting> all, int columns, int index)
    {
        var axes = all[..^columns];
        var rows = job.Simulation?.Table?.Rows ?? 1;
        var place = new JobPlace(JobPart.Setting, axes.MaxBy(axis => axis.Values.Count)?.Parameter) { Index = index };
        Require.That(axes.Count <= Limits.Axes, place, $"A grid may have {Limits.Axes} axes at most, and this has {axes.Count}.");
        var (most, what) = job.Simulation is null ? (Limits.Points, "points over all regions") : (Limits.Runs, "runs over all scenarios");
        points += axes.Aggregate((double)rows, (product, axis) => product * axis.Values.Count);
        entries += axes.Sum(axis => axis.Values.Count);
        Require.That(
            points <= most || rows == 1,
            ParameterSets.PlaceOf(),
            $"A simulation may have {most:N0} {what}, and the table's {rows:N0} rows make more. Use fewer rows, scenarios or values.");
        Require.That(points <= most, place, $"A grid may have {most:N0} {what}, and this has more. Use fewer values.");
        Require.That(
            entries <= Limits.ProfileEntries,
            place,
            $"The axes of all regions together may have {Limits.ProfileEntries:N0} values at most. Use fewer values or regions.");
        return latest is not null && latest.Grid.Axes.SequenceEqual(all) ? latest.Grid : new(all, rows, columns);
    }
}

/// <summary>All that sets apart the kernels of regions with one model and one list of series.</summary>
internal sealed record KernelKey(string Bindings, Timeline Timeline, string Channels, string Delays);
