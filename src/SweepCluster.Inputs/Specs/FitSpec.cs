using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads a spec that fits a model to data.</summary>
internal sealed class FitSpec
{
    private readonly TomlSection root;
    private readonly ModelDefinition model;
    private readonly SettingReader settings;
    private readonly IReadOnlyList<TomlValue> grid;
    private readonly IReadOnlyList<TomlSection> regionSections;

    private FitSpec(TomlSection root, ModelDefinition model)
    {
        this.root = root;
        this.model = model;
        settings = new(model);
        grid = root.Section("grid") is { } section ? settings.Entries(section) : [];
        regionSections = root.Sections("region", Limits.Regions);
    }

    public static JobDraft Read(TomlSection root, ModelDefinition model) => root.Find("data") is null
        ? throw root.Error("The spec has nothing to do. Add [data] to fit the model, or [simulate] to run it without data.")
        : new FitSpec(root, model).Read();

    private JobDraft Read()
    {
        // The data come last, since a large file takes seconds and a misspelt key should not wait for it.
        var job = new Job
        {
            Model = model,
            Fit = FitSections.Fit(root.Section("fit")),
            Bootstrap = FitSections.Bootstrap(root.Section("bootstrap")),
            Posterior = PosteriorSection.Read(root.Section("posterior"), settings),
            Projections = [.. root.Sections("scenario", Limits.Projections).Select(keys => FitSections.Projection(keys, settings))],
            Report = FitSections.Report(root.Section("report")),
        };
        var undated = grid.Where(entry => !SettingReader.HasDates(entry)).ToDictionary(entry => entry, entry => settings.Read(entry, null));
        var priors = job.Posterior?.Priors ?? [];
        var data = new SpecData(root, model);
        var setForAll = grid.Select(entry => entry.Key).Concat(priors.Select(prior => prior.Parameter)).ToHashSet();
        data.ReadRegions([.. regionSections.Select(Named)], setForAll);

        // Each region counts a date from its own day 0, and so overrides the grid's value. Any day 0 will do for the grid itself.
        var anyStart = data.Regions[0].Region.Start;
        Setting[] shared = [.. grid.Select(entry => undated.GetValueOrDefault(entry) ?? settings.Read(entry, anyStart))];
        Region[] regions = [.. data.Regions.Select(Complete)];
        var priorsWithoutValues = priors.Where(prior => !Sets(shared, prior) && !regions.All(region => Sets(region.Settings, prior)));
        job = job with
        {
            Grid = [.. shared, .. PosteriorSection.CoarseAxes([.. priorsWithoutValues])],
            Regions = regions,
            Skipped = data.Skipped,
            Fit = job.Fit with { ShiftDays = data.ShiftDays },
            Sources = data.Sources,
        };
        return new(job, [.. data.Regions.Select(SectionOf)], data.Files, data.Notes);

        static bool Sets(IEnumerable<Setting> settings, Prior prior) => settings.Any(setting => setting.Parameter == prior.Parameter);
    }

    private TomlSection? SectionOf(DataRegion region) => region.NamedIndex is { } index ? regionSections[index] : null;

    private IReadOnlyList<TomlValue> Parameters(TomlSection region) => settings.Entries(region, "name", "start", "end", "survey");

    private NamedRegion Named(TomlSection region, int index)
    {
        var sets = Parameters(region).Select(entry => entry.Key).ToHashSet();
        return new(index, region.Require("name", "\"France\""), region.Find("start")?.AsDate(), region.Find("end")?.AsDate(), sets);
    }

    /// <summary>A region's own table wins over what the data files say of it, and both win over the grid.</summary>
    private Region Complete(DataRegion data)
    {
        var region = data.Region;
        var table = SectionOf(data);
        var own = table is null ? [] : Parameters(table);
        var all = own.Select(entry => settings.Read(entry, region.Start))
            .Concat(region.Settings)
            .Concat(grid.Where(SettingReader.HasDates).Select(entry => settings.Read(entry, region.Start)));
        return region with
        {
            Settings = [.. all.DistinctBy(setting => setting.Parameter)],
            Surveys = [.. table?.Sections("survey", Limits.Days).Select(FitSections.Survey) ?? []],
        };
    }
}
