namespace SweepCluster.Inputs.Data.Counts;

/// <summary>A value at a time that is a number. Times may be uneven, and may repeat.</summary>
public sealed record TimedValue(double Time, double Value)
{
    /// <summary>For a count of new events, the time after which they are counted.</summary>
    public double? Since { get; init; }

    /// <summary>Of how many the value is a count, if the file has a column for that.</summary>
    public double? Trials { get; init; }

    /// <summary>The value's standard deviation, if the file has a column for that.</summary>
    public double? Sd { get; init; }
}

/// <summary>The numbers that stand beside a count in its row.</summary>
internal readonly record struct Beside(double? Trials, double? Sd);
