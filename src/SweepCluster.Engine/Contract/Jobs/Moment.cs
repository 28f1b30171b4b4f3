using System.Globalization;

namespace SweepCluster.Engine.Jobs;

/// <summary>A date, or for numbered regions a time in the model's unit. It means the same in every region of a job.</summary>
/// <param name="Number">The time, or the date's <see cref="DateOnly.DayNumber"/>.</param>
public readonly record struct Moment(double Number, bool IsDate)
{
    public DateOnly? Date => IsDate ? DateOnly.FromDayNumber((int)Number) : null;

    public static Moment On(DateOnly date) => new(date.DayNumber, IsDate: true);

    public static Moment At(double time) => new(time, IsDate: false);

    public override string ToString() =>
        Date?.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture) ?? Number.ToString(CultureInfo.InvariantCulture);
}
