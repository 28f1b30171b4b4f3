namespace SweepCluster.Inputs.Data.Counts;

/// <summary>A unit in which numbered times are given.</summary>
internal sealed record TimeLength(string Name, double Days)
{
    public static TimeLength Day { get; } = new("days", 1);

    public static TimeLength Week { get; } = new("weeks", 7);

    public static TimeLength Month { get; } = new("months", 365.25 / 12);

    public static TimeLength Year { get; } = new("years", 365.25);

    public static IReadOnlyList<TimeLength> All { get; } = [Day, Week, Month, Year];

    /// <summary>A time in this unit as one in a model's unit. Dividing last keeps 14 days exactly 2 weeks.</summary>
    /// <param name="dayLength">The length of a day in the model's unit.</param>
    public double InModel(double time, double dayLength)
    {
        var modelDays = Math.Round(1 / dayLength, 9);
        return modelDays == Days ? time : time * Days / modelDays;
    }
}
