using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Places;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>Lockdown dates from an Oxford stringency file: the day on which the index rises most, or the first of equals.</summary>
internal sealed class Lockdowns : IParameterSource
{
    private readonly Dictionary<Area, DateOnly?> _dates;

    public Lockdowns(Source source, IReadOnlyList<Area> regions)
    {
        source.Refuse("counts", "An index is read as it stands.");
        var index = source.Read(Layout.IsKey(source.Settings), table => ColumnSeries.Read(
            source,
            table,
            "column",
            table.Find("stringencyindex", "stringencyindexaverage") is { } plain ? table.Names[plain] : "StringencyIndex",
            regions));
        var (parameter, end) = (source.Keys?.Find("parameter")?.AsName() ?? "lockdown", source.Keys?.Find("end")?.AsDate());
        _dates = index.ByRegion.ToDictionary(pair => pair.Key, pair => SteepestRise(pair.Value, end ?? DateOnly.MaxValue));
        Parameters = [parameter];
        Account = new(
            [$"{parameter} is the day of the steepest rise in {index.Label}."],
            index.Notes,
            index.Warnings.ConvertAll(warning => $"The stringency index: {warning}"));
    }

    public IReadOnlyCollection<string> Parameters { get; }

    public Account Account { get; }

    public RegionValue? Find(Area region, string parameter) =>
        _dates.GetValueOrDefault(region) is { } date ? new(date.DayNumber, IsDate: true) : null;

    /// <summary>A rise across missing days has no date, so it does not count.</summary>
    private static DateOnly? SteepestRise(Series index, DateOnly end) => index.Counts.Zip(index.Counts.Skip(1))
        .Where(step => step.Second.Date <= end && step.First.Date.AddDays(1) == step.Second.Date)
        .Select(step => (Date: (DateOnly?)step.Second.Date, Rise: (decimal)step.Second.Value - (decimal)step.First.Value))
        .Where(step => step.Rise > 0)
        .DefaultIfEmpty()
        .MaxBy(step => step.Rise)
        .Date;
}
