namespace SweepCluster.Engine.Results;

public enum SummaryKind
{
    Peak,
    PeakTime,
    FinalSize,
    R0,

    /// <summary>1 or 0, so its mean over the runs is a chance.</summary>
    DiedOut,

    /// <inheritdoc cref="DiedOut"/>
    DiedOutEarly,

    /// <summary>The first time from which the infected states stay 0, or NaN.</summary>
    DiedOutAt,

    /// <summary>The greatest sum of the infected states after any step.</summary>
    MostInfected,

    /// <summary>An output's last value.</summary>
    Final,
}

/// <summary>One of the numbers that sum up a run.</summary>
/// <param name="Output">For <see cref="SummaryKind.Final"/>.</param>
public sealed record SummaryColumn(SummaryKind Kind, string? Output = null)
{
    internal static SummaryColumn[] OfRoles { get; } =
        [new(SummaryKind.Peak), new(SummaryKind.PeakTime), new(SummaryKind.FinalSize), new(SummaryKind.R0)];

    internal static SummaryColumn[] OfDyingOut { get; } =
        [new(SummaryKind.DiedOut), new(SummaryKind.DiedOutEarly), new(SummaryKind.DiedOutAt), new(SummaryKind.MostInfected)];
}
