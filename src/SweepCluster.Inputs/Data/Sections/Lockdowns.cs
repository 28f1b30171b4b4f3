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
        var (column, end) = (source.Keys?.Find("column")?.AsName(), source.Keys?.Find("end")?.AsDate() ?? DateOnly.MaxValue);
        Parameters = [source.Keys?.Find("parameter")?.AsName() ?? "lockdown"];
        (_dates, Notes) = source.Read(Layout.IsKey(source.Settings), table =>
        {
            var index = column
                ?? (table.Find("stringencyindex", "stringencyindexaverage") is { } plain ? table.Names[plain] : "StringencyIndex");
            var isWide = table.Header.DateColumns.Count > 0;
            var reader = new CountReader(
                table.With(table.Settings with { CountColumns = isWide ? [] : [index], Counts = CountKind.Current }), areCounts: false);
            var own = regions.ToDictionary(
                region => region, region => reader.Layout.IsNameless ? reader.All[0] : reader.Atlas.Counterpart(region));
            var series = reader.Read(own.Values.OfType<Area>());
            string[] notes = [$"{Parameters.First()} is the day of the steepest rise in {(isWide ? "the index" : Wording.Quote(index))}."];
            return (own.ToDictionary(pair => pair.Key, pair => pair.Value is { } area ? SteepestRise(series[area], end) : null), notes);
        });
    }

    public IReadOnlyCollection<string> Parameters { get; }

    public IEnumerable<string> Notes { get; }

    public RegionValue? Find(Area region, string parameter) => _dates[region] is { } date ? new(date.DayNumber, IsDate: true) : null;

    /// <summary>A rise across missing days has no date, so it does not count.</summary>
    private static DateOnly? SteepestRise(Series index, DateOnly end) => index.Counts.Zip(index.Counts.Skip(1))
        .Where(step => step.Second.Date <= end && step.First.Date.AddDays(1) == step.Second.Date)
        .Select(step => (Date: (DateOnly?)step.Second.Date, Rise: (decimal)step.Second.Value - (decimal)step.First.Value))
        .Where(step => step.Rise > 0)
        .DefaultIfEmpty()
        .MaxBy(step => step.Rise)
        .Date;
}
