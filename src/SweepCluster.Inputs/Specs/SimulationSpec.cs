using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods.Simulate;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Sets;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads a spec that runs scenarios without data.</summary>
internal static class SimulationSpec
{
    /// <summary>The name of the one scenario of a spec that lists none.</summary>
    private const string Baseline = "baseline";

    /// <param name="arrays">What has expanded the spec.</param>
    public static JobDraft Read(TomlSection root, ModelDefinition model, ArraySections arrays)
    {
        if (root.Entries.FirstOrDefault(entry => FitSpec.Keys.Contains(entry.Key)) is { } stray)
        {
            throw stray.KeyError(
                $"A spec with [simulate] fits nothing, so '{stray.Key}' would have no effect. Remove one of the two. " +
                "To run a best fit forward, keep [data] and add a [[scenario]].");
        }

        var keys = root.Require("simulate").AsSection()
            .Allow("until", "every", "start", "table", "trajectories", "infected_states", "take_off");
        var start = keys.Find("start")?.AsDate();
        var data = new SpecData(root, model);
        var inputs = model.Inputs.Count > 0 || root.Find("inputs") is not null
            ? data.ReadInputs(start ?? throw keys.Error("Input series are dated, so [simulate] needs 'start', the date of time 0."))
            : [];

        var settings = new SettingReader(model, isFit: false);
        Setting[] Settings(IEnumerable<TomlValue> entries) => [.. entries.Select(entry => settings.Read(entry, start))];
        Scenario ScenarioOf(TomlSection? own) =>
            new(own?.Require("name", "\"no measures\"").AsName() ?? Baseline, Settings(settings.OfScenario(own, "name").Select(NoFormula)))
            {
                Inputs = inputs,
                Against = settings.Against(own),
            };

        var table = keys.Find("table") is { } named ? SetTable.Read(named, model, start) : null;
        HashSet<string> columns = [.. table?.Sets.Columns.Select(column => column.Parameter) ?? []];
        var grid = Settings(settings.Entries(root.Section("grid") is { } given ? arrays.Leaving(given, columns) : null));
        IReadOnlyList<TomlSection?> sections = root.Sections("scenario", Limits.Regions) is { Count: > 0 } listed ? [.. listed] : [null];
        var defaults = new SimulationOptions(Until(keys.Require("until", "200")), [.. sections.Select(ScenarioOf)]);
        var simulation = defaults with
        {
            // A job holds only what its answer depends on.
            Start = start is not null && ModelChecker.Read(model).FirstUseOfWeekday is not null ? start : null,
            Every = keys.Find("every")?.AsNumber(),
            Trajectories = keys.Find("trajectories")?.AsInteger(0, Limits.Runs) ?? defaults.Trajectories,
            InfectedStates = [.. keys.Find("infected_states")?.AsList().Select(state => state.AsName()) ?? []],
            TakeOff = keys.Find("take_off")?.AsNumber(),
        };
        var job = new Job { Model = model, Grid = grid, Simulation = simulation, Sensitivity = SensitivitySection.Read(root, settings) };
        var draft = new JobDraft(job, sections, data.Files, data.Notes);
        return table is null ? draft : WithTable(draft, table);

        double Until(TomlValue until)
        {
            var time = settings.Time(until, start);
            var days = Math.Round(time / model.DayLength, 6);
            return days <= Limits.Days
                ? time
                : throw until.Error($"A simulation may last {Limits.Days:N0} days at most, and this one lasts {days:N0}. Shorten it.");
        }
    }

    private static TomlValue NoFormula(TomlValue entry) => SettingReader.IsFormula(entry)
        ? throw entry.Error(
            $"A simulation's scenario takes numbers, not a formula. To scale {entry.Key}, give the model a factor as a parameter, with a "
            + "default of 1, and set that here.")
        : entry;

    private static JobDraft WithTable(JobDraft draft, SetTable table)
    {
        var job = draft.Job;
        var model = ModelChecker.Read(job.Model);
        var derived = DerivedColumns.Find(model, job.Grid, table.Sets.Columns, table.IsOfFit);
        var sets = table.Sets with { Columns = [.. table.Sets.Columns.Except(derived)] };
        string[] ofDerived = derived is [] ? [] :
        [
            $"{table.Name}: The model's formulas give {Wording.List(derived.Select(column => column.Parameter))} from the other "
            + "columns, and are used instead, so that a scenario's changes carry through.",
        ];
        string[] sources = [$"The table of parameters is {table.Name}. {table.Selection}".TrimEnd(), .. ofDerived];
        return draft with
        {
            Job = job with { Simulation = job.Simulation! with { Table = sets }, Sources = sources },
            Files = [.. draft.Files, table.File],
            Notes = [.. draft.Notes, .. table.Notes, .. ofDerived],
            Table = table,
            Warnings = [.. table.Warnings, .. table.IsOfFit ? OfDefaults(job, model, table) : []],
        };
    }

    /// <summary>A fit's samples lack what it held fixed, which then falls back to the model's default.</summary>
    private static IEnumerable<string> OfDefaults(Job job, Model model, SetTable table)
    {
        static IEnumerable<string> Names(IEnumerable<Setting> settings) => settings.Select(setting => setting.Parameter);

        var set = job.Simulation!.Scenarios.Select(one => Names(one.Settings)).Aggregate(Enumerable.Intersect)
            .Concat(Names([.. job.Grid, .. table.Sets.Columns]));
        var numbers = model.Parameters.Where((_, i) => model.Defaults[i]?.Names.Any() == false).Select(parameter => parameter.Name);
        if (numbers.Except(set).Select(ElementName.ArrayOf).Distinct().ToList() is [_, ..] left)
        {
            yield return $"{table.Name}: The model's defaults are used for {Wording.List(left, 12)}. If the fit had other values, set them "
                + "in [grid].";
        }
    }
}
