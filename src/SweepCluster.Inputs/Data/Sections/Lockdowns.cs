using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Data.Reading;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Lockdown dates from an Oxford stringency file: the day on which the index rises most, or the first of equals.</summary>
internal sealed class Lockdowns : IParameterSource
{
    private readonly Dictionary<Area, DateOnly?> dates;

    public Lockdowns(TableSource source, IReadOnlyList<Area> regions, KnownData known)
    {
        source.Refuse("counts", "An index is read as it stands.");
        var index = known.Read(source, DateColumns.IsKey(source.Settings), table => ColumnSeries.Read(
            source,
            table,
            "column",
            table.Find("stringencyindex", "stringencyindexaverage") is { } plain ? table.Names[plain] : "StringencyIndex",
            regions,
            known));
        var parameter = source.Keys?.Find("parameter")?.AsName() ?? "lockdown";
        var end = source.Keys?.Find("end")?.AsDate();
        dates = index.ByRegion.ToDictionary(pair => pair.Key, pair => SteepestRise(pair.Value, end ?? DateOnly.MaxValue));
        Parameters = [parameter];
        Log = new(
            [$"{parameter} is the day of the steepest rise in {index.Label}."],
            index.Notes,
            index.Warnings.ConvertAll(warning => $"The stringency index: {warning}"));
    }

    public IReadOnlyCollection<string> Parameters { get; }

    public ReadingLog Log { get; }

    public RegionValue? Find(Area region, string parameter) =>
        dates.GetValueOrDefault(region) is { } date ? new(date.DayNumber, IsDate: true) : null;

    /// <summary>A rise across missing days has no date, so it does not count.</summary>
    private static DateOnly? SteepestRise(Series index, DateOnly end)
    {
        DateOnly? date = null;
        var steepest = 0m;
        foreach (var (before, after) in index.Counts.Zip(index.Counts.Skip(1)))
        {
            // Decimal arithmetic makes rises that are equal in the file equal here too.
            var rise = (decimal)after.Value - (decimal)before.Value;
            if (rise > steepest && after.Date <= end && before.Date.AddDays(1) == after.Date)
            {
                date = after.Date;
                steepest = rise;
            }
        }

        return date;
    }
}
