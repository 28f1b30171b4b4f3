using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Sections;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Data;

/// <summary>A <c>[[region]]</c> of the spec, with the parameters that it sets itself.</summary>
internal sealed record NamedRegion(TomlValue Name, DateOnly? Start, DateOnly? End, IReadOnlySet<string> Sets);

/// <summary>A region that is ready to fit, with the index of its <c>[[region]]</c> if it has one.</summary>
internal sealed record DataRegion(Region Region, int? Named);

/// <summary>What a spec's <c>[data]</c>, <c>[regions]</c> and <c>[inputs]</c> sections give.</summary>
/// <param name="Sources">Sentences for the report, with no path in them.</param>
/// <param name="Notes">How each file was read, for <c>sweep check</c>.</param>
internal sealed record SpecData(
    IReadOnlyList<DataRegion> Regions,
    IReadOnlyList<SkippedRegion> Skipped,
    int ShiftDays,
    IReadOnlyList<string> Sources,
    IReadOnlyList<string> Notes,
    IReadOnlyList<InputFile> Files)
{
    public static SpecData Read(
        TomlSection spec, ModelDefinition model, IReadOnlyList<NamedRegion> named, IReadOnlySet<string> setByGrid)
    {
        _ = (model, setByGrid);
        var data = spec.Require("data").AsSection().Allow("file", "start", "end", "shift_days");
        var file = TextFile.Read(data.Require("file").AsPath());
        var window = new FitWindow(data.Find("start")?.AsDate(), data.Find("end")?.AsDate(), data.Find("shift_days")?.AsInteger() ?? 0, false);
        var rows = file.Text.Split('\n').Skip(1).Select(line => line.Split(',')).Where(row => row is [_, _, not ""]).ToLookup(
            row => row[0],
            row => new Count(DateOnly.Parse(row[1], CultureInfo.InvariantCulture), double.Parse(row[2], CultureInfo.InvariantCulture)));
        return new([.. named.Select(Region)], [], window.ShiftDays, [], [], [new(file.Path, file.Sha256)]);

        DataRegion Region(NamedRegion region, int index)
        {
            var name = region.Name.AsName();
            var counts = rows[name].OrderBy(count => count.Date).ToList();
            var series = counts.Count > 0
                ? new Series(CountKind.Daily, counts[0].Date, counts[^1].Date, counts)
                : throw region.Name.Error($"Unknown region '{name}'.{Suggestion.For(name, rows.Select(group => group.Key))}");
            return new((window with { Start = region.Start ?? window.Start, End = region.End ?? window.End }).ToRegion(name, series), index);
        }
    }

    /// <summary>The model's inputs from <paramref name="start"/> on, for a simulation, which has no regions.</summary>
    public static (IReadOnlyList<InputSeries> Inputs, IReadOnlyList<InputFile> Files, IReadOnlyList<string> Notes) ReadInputs(
        TomlSection spec, ModelDefinition model, DateOnly start) =>
        model.Inputs.Count == 0 ? ([], [], []) : throw spec.Error($"Inputs from {start.Iso()} cannot be read yet.");
}
