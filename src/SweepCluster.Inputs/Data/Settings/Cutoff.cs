using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Data.Counts;

namespace SweepCluster.Inputs.Data.Settings;

/// <summary>The last moment whose rows are read.</summary>
/// <param name="DayLength">The length of a day in the unit of a numbered moment. Null if that unit is the file's own.</param>
internal sealed record Cutoff(Moment Moment, double? DayLength = null)
{
    /// <summary>The moment in a sentence, as in "on 2020-03-23" or "at time 5".</summary>
    public string When => Moment.IsDate ? $"on {Moment}" : $"at time {Moment}";

    /// <param name="time">A date's day number, or a numbered time of a file.</param>
    /// <param name="unit">The unit of the file's numbered times, if it is not the model's.</param>
    public bool Admits(double time, TimeLength? unit) =>
        (unit is not null && DayLength is { } dayLength ? unit.InModel(time, dayLength) : time) <= Moment.Number;
}
