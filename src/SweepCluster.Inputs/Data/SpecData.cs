using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Data;

/// <summary>A region that is ready to fit, with the index of its <c>[[region]]</c> if it has one.</summary>
internal sealed record DataRegion(Region Region, int? Named);

/// <summary>What a spec's <c>[data]</c>, <c>[regions]</c> and <c>[inputs]</c> sections give.</summary>
internal sealed class SpecData(TomlSection spec, ModelDefinition model)
{
    /// <summary>About whole files, so every region gets them.</summary>
    private readonly List<string> _warnings = [];

    public List<DataRegion> Regions { get; } = [];

    public List<SkippedRegion> Skipped { get; } = [];

    public int ShiftDays { get; private set; }

    /// <summary>Sentences for the report, with no path in them.</summary>
    public List<string> Sources { get; } = [];

    /// <summary>How each file was read, for <c>sweep check</c>.</summary>
    public List<string> Notes { get; } = [];

    public List<InputFile> Files { get; } = [];

    public void ReadRegions(IReadOnlyList<NamedRegion> named, IReadOnlySet<string> setByGrid)
    {
        var many = spec.Section("regions")?.Allow("all", "min_cases", "except", "populations", "lockdowns", "parameters");
        var keys = spec.Require("data").AsSection();
        var data = Source.Of(spec.Require("data"), "start", "end", "shift_days", "compare");
        ShiftDays = keys.Find("shift_days")?.AsInteger(-Limits.Days, Limits.Days) ?? 0;
        var asTotals = keys.Find("compare")?.AsChoice(("new", false), ("cumulative", true)) ?? false;
        var window = new FitWindow(keys.Find("start")?.AsDate(), keys.Find("end")?.AsDate(), ShiftDays, asTotals);
        var choice = new RegionChoice(many, named, window.End);
        var (candidates, populations) = data.Read(Layout.IsKey(data.Settings), table =>
        {
            var reader = new CountReader(table);
            var chosen = choice.From(reader);
            var wanted = Has(ParameterTable.Population) && !setByGrid.Contains(ParameterTable.Population)
                && many?.Find("populations") is null
                && chosen.Exists(region => region.Named?.Sets.Contains(ParameterTable.Population) != true);
            var own = wanted && reader.Layout.Strands[0].Region is null && ParameterTable.PopulationColumn(table) is { } column
                ? new ParameterTable(table, reader.Layout.Regions, new Dictionary<string, int> { [ParameterTable.Population] = column })
                : null;
            reader.Account.Method.AddRange([.. own?.Account.Method ?? [], .. new[] { choice.Note }.OfType<string>()]);
            Record(data, reader.Account);
            return (chosen, own);
        });

        List<Area> areas = [.. candidates.Select(region => region.Area).Distinct()];
        List<IParameterSource> tables = [.. Tables(many, areas), .. populations is null ? [] : new[] { populations }];
        var maker = new RegionMaker(model, window, tables, Inputs(areas), setByGrid);
        candidates.ForEach(candidate => Add(candidate, maker));
        if (Regions.Count == 0)
        {
            throw (many ?? keys).Error(Skipped is [var first, ..]
                ? $"No region can be fitted. Take {first.Name}: {first.Reason}"
                : $"No region is left to fit. {choice.Note ?? "Add a [[region]], or set all = true."}");
        }
    }

    /// <summary>The model's inputs from <paramref name="start"/> on, for a simulation, which has no regions.</summary>
    public List<InputSeries> ReadInputs(DateOnly start)
    {
        var anywhere = RegionChoice.Called(Parts.Nameless);
        return Inputs([anywhere]).ConvertAll(input =>
        {
            try
            {
                var (series, warning) = input.For(anywhere, start, null);
                Notes.AddRange(input.Account.Warnings.Append(warning).OfType<string>());
                return series;
            }
            catch (UnfitException unfit)
            {
                throw spec.Require("inputs").KeyError(
                    $"The simulation cannot be run. {unfit.Message} If the file has several regions, choose one with region = \"NAME\".");
            }
        });
    }

    private bool Has(string parameter) => model.Parameters.Any(each => each.Name == parameter);

    private void Add(Candidate candidate, RegionMaker maker)
    {
        try
        {
            var region = maker.Make(candidate);
            Regions.Add(new(region with { Warnings = [.. _warnings, .. region.Warnings] }, candidate.Named?.Index));
        }
        catch (UnfitException unfit)
        {
            Skipped.Add(candidate.Named is { } named
                ? throw named.Name.Error($"{candidate.Name} cannot be fitted. {unfit.Message}")
                : new(candidate.Name, unfit.Message));
        }
    }

    private IEnumerable<IParameterSource> Tables(TomlSection? many, List<Area> areas)
    {
        foreach (var entry in many?.Find("parameters")?.AsList() ?? [])
        {
            yield return Open(entry, [], source => ParameterTable.Named(source, [.. model.Parameters.Select(parameter => parameter.Name)]));
        }

        if (many?.Find("populations") is { } populations)
        {
            yield return Open(populations, ["column"], ParameterTable.Populations);
        }

        if (many?.Find("lockdowns") is { } lockdowns)
        {
            yield return Open(lockdowns, ["column", "parameter", "end"], source => new Lockdowns(source, areas));
        }
    }

    private IParameterSource Open(TomlValue entry, string[] ownKeys, Func<Source, IParameterSource> read)
    {
        var source = Source.Of(entry, ownKeys);
        var table = read(source);
        Record(source, table.Account);
        return table.Parameters.FirstOrDefault(name => !Has(name)) is { } unknown
            ? throw entry.KeyError($"The model {model.Name} has no parameter '{unknown}', so '{entry.Key}' would have no effect.")
            : table;
    }

    private List<InputSource> Inputs(List<Area> areas)
    {
        var inputs = InputSource.All(spec, model, areas);
        inputs.ForEach(input => Record(input.Source, input.Account));
        return inputs;
    }

    private void Record(Source source, Account account)
    {
        Files.Add(source.Hash());
        Sources.AddRange(account.Method);
        Notes.AddRange(account.Method.Concat(account.Notes).Select(note => $"{source.Name}: {note}"));
        _warnings.AddRange(account.Warnings);
    }
}
