namespace SweepCluster.Reports.Methods.Filtering;

/// <summary>An observation, with how the filter fared at it.</summary>
/// <param name="Series">The name of its series.</param>
internal sealed record FilteredObservation(string Series, FittedValue Fitted, FilteredValue Filtered)
{
    /// <summary>Series after series, each in order of time.</summary>
    public static IEnumerable<FilteredObservation> AllOf(RegionResult region) => region.Series.Zip(region.Filter?.Observations ?? [])
        .SelectMany(
            pair => pair.First.Values.Zip(pair.Second), (pair, one) => new FilteredObservation(pair.First.Name, one.First, one.Second));
}
