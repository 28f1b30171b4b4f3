using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Models;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads a spec that fits a model to data.</summary>
internal sealed class FitSpec
{
    private readonly TomlSection root;
    private readonly ModelDefinition model;
    private readonly KnownData known;
    private readonly List<SeriesSection> series;
    private readonly SettingReader settings;
    private readonly IReadOnlyList<TomlValue> grid;
    private readonly IReadOnlyList<TomlSection> regionSections;

    private FitSpec(TomlSection root, ModelDefinition model, KnownData known)
    {
        this.root = root;
        this.known = known;
        series = SeriesSection.All(root);
        this.model = NoiseParameters.AddTo(model, series, root);
        settings = new(this.model, isFit: true);
        grid = settings.Entries(root.Section("grid"));
        regionSections = root.Sections("region", Limits.Regions);
    }

    /// <summary>The top-level keys that a simulation does not take.</summary>
    public static IReadOnlyList<string> Keys { get; } =
        ["data", "series", "region", "regions", "fit", .. MethodSection.All.SelectMany(method => method.Keys), "report"];

    public static JobDraft Read(TomlSection root, ModelDefinition model, KnownData known) => new FitSpec(root, model, known).Read();

    /// <summary>A job with only the data. The spec's settings are not read, so its arrays need not fit the model yet.</summary>
    public static Job OutlineOf(TomlSection root, ModelDefinition model, KnownData known)
    {
        var series = SeriesSection.All(root);
        return ReadData(root, NoiseParameters.AddTo(model, series, root), known, series, table => table.Entries).Outline;
    }

    /// <summary>What the regions reported in the end. As in <see cref="OutlineOf"/>, the spec's settings are not read.</summary>
    public static List<Outcomes> OutcomesOf(TomlSection root, ModelDefinition model, KnownData known)
    {
        var series = SeriesSection.All(root);
        var data = new SpecData(root, NoiseParameters.AddTo(model, series, root), known);
        return data.ReadOutcomes(series.ConvertAll(one => one.Source()), NamedRegions(root, table => table.Entries));
    }

    /// <param name="settingsOf">Gives the entries by which a region's table sets parameters.</param>
    private static SpecData ReadData(
        TomlSection root,
        ModelDefinition model,
        KnownData known,
        List<SeriesSection> series,
        Func<TomlSection, IEnumerable<TomlValue>> settingsOf)
    {
        var data = new SpecData(root, model, known);
        var setForAll = MethodSection.ParameterTables(root).SelectMany(table => table.Entries).Select(entry => entry.Key).ToHashSet();
        data.ReadRegions(series.ConvertAll(one => one.Source()), NamedRegions(root, settingsOf), setForAll);
        return data;
    }

    private static List<NamedRegion> NamedRegions(TomlSection root, Func<TomlSection, IEnumerable<TomlValue>> settingsOf)
    {
        NamedRegion Named(TomlSection region, int index)
        {
            var sets = settingsOf(region).Select(entry => entry.Key).ToHashSet();
            return new(index, region.Require("name", "\"France\""), region.Find("start")?.AsDate(), region.Find("end")?.AsDate(), sets);
        }

        return [.. root.Sections("region", Limits.Regions).Select(Named)];
    }

    private JobDraft Read()
    {
        // The data come last, since a large file takes seconds and a misspelt key should not wait for it.
        var job = MethodSection.All.Aggregate(Options(), (before, method) => method.Read(root, settings, before));
        var undated = grid.Where(entry => !SettingReader.HasDates(entry)).ToDictionary(entry => entry, entry => settings.Read(entry, null));
        var data = ReadData(root, model, known, series, Parameters);

        // Each region counts a date from its own day 0, and so overrides the grid's value. Any day 0 will do for the grid itself.
        var anyStart = SettingReader.DayZero(data.Regions[0].Region);
        job = job with
        {
            Grid = [.. grid.Select(entry => undated.GetValueOrDefault(entry) ?? settings.Read(entry, anyStart))],
            Regions = [.. data.Regions.Select(Complete)],
            Skipped = data.Skipped,
            Fit = job.Fit with { ShiftDays = data.ShiftDays },
            Sources = data.Sources,
            Forecast = job.Forecast is { } forecast ? forecast with { Origin = known.Origin?.Moment } : null,
        };
        job = MethodSection.All.Aggregate(job, (before, method) => method.Complete(root, settings, before));
        return new(job, [.. data.Regions.Select(SectionOf)], data.Files, data.Notes) { Series = series.ConvertAll(one => one.Keys) };
    }

    private Job Options()
    {
        // The only series needs no entry of its own unless it has a formula, which the options of the fit cannot hold.
        var isOnlyFit = root.Sections("series").Count == 0 && series[0].Noise is null;
        return new()
        {
            Model = model,
            Fit = FitSections.Fit(root.Section("fit"), series[0]),
            Series = isOnlyFit ? [] : series.ConvertAll(one => one.Options(ElementName.ArrayOf(model.FirstOutput()))),
            Projections = [.. root.Sections("scenario", Limits.Projections).Select(keys => FitSections.Projection(keys, settings))],
            Report = FitSections.Report(root.Section("report")),
        };
    }

    private TomlSection? SectionOf(DataRegion region) => region.NamedIndex is { } index ? regionSections[index] : null;

    private IReadOnlyList<TomlValue> Parameters(TomlSection? region) => settings.Entries(region, "name", "start", "end", "survey");

    /// <summary>A region's own table wins over what the data files say of it, and both win over the grid.</summary>
    private Region Complete(DataRegion data)
    {
        var region = data.Region;
        var table = SectionOf(data);
        var own = Parameters(table);
        var dayZero = SettingReader.DayZero(region);
        var datedInGrid = grid.Where(entry => SettingReader.HasDates(entry) && table?.Find(entry.Key) is null);
        var all = own.Where(entry => !SettingReader.IsFormula(entry)).Select(entry => settings.Read(entry, dayZero))
            .Concat(region.Settings)
            .Concat(datedInGrid.Select(entry => settings.Read(entry, dayZero)));
        return region with
        {
            Settings = [.. all.DistinctBy(setting => setting.Parameter)],
            Formulas = [.. own.Where(SettingReader.IsFormula).Select(entry => new Change(entry.Key, entry.AsFormula()))],
            Surveys = [.. table?.Sections("survey", Limits.Days).Select(FitSections.Survey).Where(IsKnown) ?? []],
        };

        bool IsKnown(Survey survey) => !(survey.Date > known.Origin?.Moment.Date);
    }
}
