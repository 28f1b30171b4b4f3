using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Reading;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data;

/// <summary>The series of a data file, as a spec would read them.</summary>
/// <param name="Notes">Which layout, columns, date order and corrections were used.</param>
public sealed record DataFile(IReadOnlyList<RegionSeries> Regions, IReadOnlyList<string> Notes, IReadOnlyList<string> Warnings)
{
    /// <param name="regions">Names, aliases or codes. None means every region.</param>
    /// <exception cref="InputException">The file is at fault, or leaves something open that the settings do not say.</exception>
    public static DataFile Read(string path, DataSettings settings, params IReadOnlyList<string> regions) =>
        Read(path, settings, regions, cutoff: null);

    /// <summary>As <see cref="Read(string, DataSettings, IReadOnlyList{string})"/>, with only what was known at a moment.</summary>
    /// <param name="asOf">A date, or a numbered time in the file's unit.</param>
    public static DataFile ReadAsOf(string path, DataSettings settings, Moment asOf, params IReadOnlyList<string> regions) =>
        Read(path, settings, regions, new Cutoff(asOf));

    private static DataFile Read(string path, DataSettings settings, IReadOnlyList<string> regions, Cutoff? cutoff) =>
        TableFile.Read(path, settings, DateColumns.IsKey(settings), table =>
        {
            var reader = CountReader.For(table, regions).KnownAt(cutoff);
            var areas = regions.Count == 0 ? reader.All : [.. regions.Select(name => reader.Find(name, Error)).Distinct()];
            if (reader.Layout.IsNameless && regions.Count > 1)
            {
                throw Error(
                    $"The file names no regions, so it is one series. Name their column with {settings.AsTyped("region_column", "NAME")}.");
            }

            var series = reader.Read(areas);
            var named = areas.ConvertAll(area =>
                new RegionSeries(reader.Layout.IsNameless && regions is [var name] ? name : area.Title, series[area]));
            var flagged = named.SelectMany(region => SeriesWarnings.For(region.Series).Select(warning => $"{region.Name}: {warning}"));
            var (method, notes, warnings) = reader.Log;
            return new DataFile(named, [.. method, .. notes], [.. warnings, .. flagged]);

            InputException Error(string cause) => new(path, cause);
        });
}

public sealed record RegionSeries(string Name, Series Series);
