using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Reading;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Data;

/// <summary>A region that is ready to fit, with the index of its <c>[[region]]</c> if it has one.</summary>
internal sealed record DataRegion(Region Region, int? NamedIndex);

/// <summary>What a spec's <c>[data]</c>, <c>[regions]</c> and <c>[inputs]</c> sections give.</summary>
/// <param name="data">Null means all of them.</param>
internal sealed class SpecData(TomlSection spec, ModelDefinition model, KnownData? data = null)
{
    private readonly KnownData known = data ?? new();
    private readonly TomlSection? regionKeys =
        spec.Section("regions")?.Allow("all", "min_cases", "except", "populations", "lockdowns", "parameters");

    /// <summary>These warnings are about whole files, so every region gets them.</summary>
    private readonly List<string> fileWarnings = [];

    public List<DataRegion> Regions { get; } = [];

    public List<SkippedRegion> Skipped { get; } = [];

    public int ShiftDays { get; private set; }

    /// <summary>Sentences for the report, with no path in them.</summary>
    public List<string> Sources { get; } = [];

    /// <summary>How each file was read, for <c>sweep check</c>.</summary>
    public List<string> Notes { get; } = [];

    public List<InputFile> Files { get; } = [];

    /// <summary>A job with these data, and none of the spec's other settings.</summary>
    public Job Outline => Empty with { Regions = [.. Regions.Select(one => one.Region)] };

    private Job Empty => new() { Model = model, Fit = new() { ShiftDays = ShiftDays } };

    /// <param name="setByGrid">The parameters that the spec gives values for all regions, so that one can do without its own.</param>
    public void ReadRegions(IReadOnlyList<SeriesSource> series, IReadOnlyList<NamedRegion> named, IReadOnlySet<string> setByGrid)
    {
        ShiftDays = series.Select(one => one.Window.ShiftDays).Distinct().ToList() is [var common] ? common : 0;
        var choice = new RegionChoice(regionKeys, named, series[0].Window.End);
        var needsPopulations = Has(ParameterTable.Population)
            && !setByGrid.Contains(ParameterTable.Population)
            && regionKeys?.Find("populations") is null;
        var (chosen, populations) = ReadCounts(series, choice, needsPopulations);

        List<Area> areas = [.. chosen.Select(region => region.Area).Distinct()];
        List<IParameterSource> tables = [.. ParameterSources(areas)];
        if (populations is not null)
        {
            tables.Add(populations);
        }

        var builder = new RegionBuilder(model, new(series, model.DayLength), tables, Inputs(areas), setByGrid, known.Origin is not null);
        chosen.ForEach(region => Add(region, builder));
        Skipped.AddRange(choice.Absent.Select(region => new SkippedRegion(region.Name.AsName(), "The data have no row of it yet.")));
        if (Regions.Count == 0)
        {
            var cause = Skipped is [var first, ..]
                ? $"No region can be fitted. Take {first.Name}: {first.Reason}"
                : $"No region is left to fit. {choice.Note ?? "Add a [[region]], or set all = true."}";
            throw known.Origin is null ? (regionKeys ?? series[0].Keys).Error(cause) : new CannotForecastException(cause);
        }
    }

    /// <summary>What every region that an origin could fit reported in the end. The other files are read too, for their faults.</summary>
    public List<Outcomes> ReadOutcomes(IReadOnlyList<SeriesSource> series, IReadOnlyList<NamedRegion> named)
    {
        var (chosen, _) = ReadCounts(series, new(regionKeys, named, end: null) { KeepsSmall = true }, needsPopulations: false);
        List<Area> areas = [.. chosen.Select(region => region.Area).Distinct()];
        _ = ParameterSources(areas).ToList();
        Inputs(areas);
        return [.. chosen.SelectMany(region => RegionOutcomes.Of(region, series, model.DayLength))];
    }

    /// <summary>The model's inputs from <paramref name="start"/> on, for a simulation, which has no regions.</summary>
    public List<InputSeries> ReadInputs(DateOnly start)
    {
        var anywhere = RegionChoice.AreaNamed(RowGroups.Nameless);
        return Inputs([anywhere]).ConvertAll(input =>
        {
            try
            {
                var (series, warning) = input.For(anywhere, start, null);
                Notes.AddRange(input.Log.Warnings.Append(warning).OfType<string>());
                return series;
            }
            catch (CannotFitException unfit)
            {
                throw spec.Require("inputs").KeyError(
                    $"The simulation cannot be run. {unfit.Message} If the file has several regions, choose one with region = \"NAME\".");
            }
        });
    }

    private static void RequireOneKindOfTime(IReadOnlyList<SeriesSource> series)
    {
        if (series.FirstOrDefault(one => one.IsNumbered) is { } numbered && series.FirstOrDefault(one => !one.IsNumbered) is { } dated)
        {
            throw numbered.Keys.Require("time_column").KeyError(
                $"The times of {numbered.Name} are numbers and those of {dated.Name} are dates. Give all series the same kind.");
        }
    }

    private bool Has(string parameter) => model.Parameters.Any(each => each.Name == parameter);

    /// <summary>The chosen regions' series, and the first data file's own column of populations if one of them needs it.</summary>
    private (List<JoinedRegion> Chosen, ParameterTable? Populations) ReadCounts(
        IReadOnlyList<SeriesSource> series, RegionChoice choice, bool needsPopulations)
    {
        RequireOneKindOfTime(series);
        var join = new RegionJoin(choice, series);
        ParameterTable? populations = null;
        foreach (var (index, source) in series.Index())
        {
            var log = known.Read(source.Table, DateColumns.IsKey(source.Table.Settings), table =>
            {
                var reader = known.Counts(table, choice.Names);
                var chosen = join.Add(index, reader);
                if (chosen is [var any, ..]
                    && OutputAdvice.For(model, source.Output, any.Series.Kind, source.Window.AsTotals) is { } advice)
                {
                    fileWarnings.Add(advice);
                }

                if (index == 0)
                {
                    var lacksOne = chosen.Exists(region => region.Named?.Sets.Contains(ParameterTable.Population) != true);
                    populations = needsPopulations && lacksOne ? ParameterTable.PopulationsBeside(reader.Table, reader.Layout) : null;
                    reader.Log.Method.AddRange(populations?.Log.Method ?? []);
                    reader.Log.Method.AddRange(choice.Note is { } note ? [note] : []);
                }

                return reader.Log;
            });
            Record(source.Table, log);
        }

        // At an origin, a name may be one of later rows.
        if (known.Origin is null)
        {
            choice.RequireNamesWereFound();
        }

        return (join.Finish(), populations);
    }

    private void Add(JoinedRegion candidate, RegionBuilder builder)
    {
        try
        {
            var region = builder.Build(candidate);
            known.RequireEnough(region, Empty);
            Regions.Add(new(region with { Warnings = [.. fileWarnings.Distinct(), .. region.Warnings] }, candidate.Named?.Index));
        }
        catch (CannotFitException unfit) when (candidate.Named is { } named && known.Origin is null)
        {
            throw named.Name.Error($"{candidate.Name} cannot be fitted. {unfit.Message}");
        }
        catch (CannotFitException unfit)
        {
            Skipped.Add(new(candidate.Name, unfit.Message));
        }
    }

    private IEnumerable<IParameterSource> ParameterSources(List<Area> areas)
    {
        foreach (var entry in regionKeys?.Find("parameters")?.AsList() ?? [])
        {
            yield return Open(entry, [], source => ParameterTable.Named(source, [.. model.Parameters.Select(one => one.Name)], known));
        }

        if (regionKeys?.Find("populations") is { } populations)
        {
            yield return Open(populations, ["column"], source => ParameterTable.Populations(source, known));
        }

        if (regionKeys?.Find("lockdowns") is { } lockdowns)
        {
            yield return Open(lockdowns, ["column", "parameter", "end"], source => new Lockdowns(source, areas, known));
        }
    }

    private IParameterSource Open(TomlValue entry, string[] ownKeys, Func<TableSource, IParameterSource> read)
    {
        var source = TableSource.Of(entry, ownKeys);
        var table = read(source);
        Record(source, table.Log);
        return table.Parameters.FirstOrDefault(name => !Has(name)) is { } unknown
            ? throw entry.KeyError($"The model {model.Name} has no parameter '{unknown}', so '{entry.Key}' would have no effect.")
            : table;
    }

    private List<InputSource> Inputs(List<Area> areas)
    {
        var inputs = InputSource.All(spec, model, areas, known);
        inputs.ForEach(input => Record(input.Source, input.Log));
        return inputs;
    }

    private void Record(TableSource source, ReadingLog log)
    {
        if (!Files.Exists(file => file.Path == source.Path))
        {
            Files.Add(known.Hash(source));
        }

        Sources.AddRange(log.Method);
        Notes.AddRange(log.Method.Concat(log.Notes).Select(note => $"{source.Name}: {note}"));
        fileWarnings.AddRange(log.Warnings);
    }
}
