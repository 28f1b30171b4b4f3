using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>When one series of a region was last observed, and how far apart its observations are, in days or numbered time.</summary>
/// <param name="Last">From the region's time 0.</param>
/// <param name="Shift">The days by which a report comes after the model's day.</param>
internal readonly record struct SeriesSteps(double Last, double Step, int Shift)
{
    /// <summary>A series' step is judged by this many of its last.</summary>
    public const int Recent = 9;

    /// <summary>One for each series of the region that has an observation.</summary>
    public static IEnumerable<SeriesSteps> Of(Region region, IReadOnlyList<SeriesSource> sources)
    {
        foreach (var (index, source) in sources.Index())
        {
            var values = region.MeasurementsOf(index).DistinctBy(one => one.Time).TakeLast(Recent + 1).ToList();
            if (values is [.., var last])
            {
                var step = values.Count > 1 ? Usual([.. values.Select(one => one.Time)]) : last.Time - last.Since ?? 1;
                yield return new(last.Time, step, source.Window.ShiftDays);
            }
        }
    }

    /// <summary>The commonest gap between at least two rising times, or the shortest of equals.</summary>
    public static double Usual(IReadOnlyList<double> times) => times.Zip(times.Skip(1), (before, after) => Math.Round(after - before, 9))
        .CountBy(gap => gap)
        .MinBy(gap => (-gap.Value, gap.Key))
        .Key;

    /// <summary>The last report as a <see cref="Moment.Number"/>.</summary>
    public double LastReport(Region region) => region.IsNumbered ? Last : region.Start.DayNumber + Last + Shift;
}
