using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Inputs.Data.Reading;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>The data as one reading of a spec sees them: the latest revision of every row, or of those known at an origin.</summary>
/// <param name="Files">Null if the spec is read only once.</param>
/// <param name="Origin">Null if every row is known.</param>
internal sealed record KnownData(OpenFiles? Files = null, Cutoff? Origin = null)
{
    /// <summary>A region is not forecast from an origin that is more than this many steps, and days, after its last count.</summary>
    private const int LongestGapSteps = 10;
    private const int LongestGapDays = 60;

    /// <summary>Regions in which the engine has found too few data at this origin.</summary>
    public IReadOnlyList<SkippedRegion> Refused { get; init; } = [];

    /// <exception cref="CannotForecastException">The rows that were known at the origin are too few to be understood.</exception>
    public T Read<T>(TableSource source, Func<string, bool> isKey, Func<Table, T> read)
    {
        if (Files is null)
        {
            return source.Read(isKey, read);
        }

        return Files.Open(source, isKey).Read(table =>
        {
            try
            {
                return read(table);
            }
            catch (InputException fault) when (Origin is not null && IsAboutWhole(table, fault))
            {
                throw new CannotForecastException($"{source.Name}: {fault.Cause}");
            }
        });
    }

    /// <inheritdoc cref="CountReader.For"/>
    public CountReader Counts(Table table, IReadOnlyList<string> names, bool areCounts = true)
    {
        CountReader OfAllRows() => CountReader.For(table, names, areCounts);
        return (Files?.Reader(table, OfAllRows) ?? OfAllRows()).KnownAt(Origin);
    }

    public InputFile Hash(TableSource source) => Files?.Hash(source) ?? source.Hash();

    /// <param name="job">It gives the model and the shift.</param>
    /// <exception cref="CannotFitException">The region has too few data at the origin, or only old ones.</exception>
    public void RequireEnough(Region region, Job job)
    {
        if (Origin?.Moment is not { } origin)
        {
            return;
        }

        if (Refused.FirstOrDefault(refused => refused.Name == region.Name) is { } lack)
        {
            throw new CannotFitException(lack.Reason);
        }

        var calendars = region.SeriesWithValues().Select(series => new ReportCalendar(region.MeasurementsOf(series), region, job)).ToList();
        var timeZero = FutureReports.TimeZero(job, region);
        var longestGap = LongestGapDays * (region.IsNumbered ? job.Model.DayLength : 1);
        if (calendars.TrueForAll(one => origin.Number - timeZero - one.Last.Time > Math.Max(longestGap, LongestGapSteps * one.Step)))
        {
            var last = new Cutoff(origin with { Number = timeZero + calendars.Max(one => one.Last.Time) });
            throw new CannotFitException($"The last of its counts that are fitted is {last.When}, too long before the origin.");
        }
    }

    private static bool IsAboutWhole(Table table, InputException fault) =>
        fault.Place.File == table.Path && !(fault.Place.Line > table.Header.Line);
}

/// <summary>No region can be fitted at an origin, which is then skipped.</summary>
internal sealed class CannotForecastException(string reason) : Exception(reason);
