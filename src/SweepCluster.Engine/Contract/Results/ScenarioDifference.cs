using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <summary>One scenario less another. Each draw is run under both, so what they have in common cancels.</summary>
/// <param name="Against">The other's name.</param>
public sealed record ScenarioDifference(string Scenario, string Against, IReadOnlyList<OutputDifference> Outputs)
{
    /// <summary>For a simulation, the values of the scenario's swept parameters. Both names then have their points' too.</summary>
    public IReadOnlyList<AxisValue> Axes { get; init; } = [];

    /// <summary>For a simulation, how many pairs of runs <see cref="Outputs"/> are of. Only the first points have any.</summary>
    public int PairsInOutputs { get; init; }

    /// <summary>For a simulation, the difference in each of <see cref="SimulationResult.Summaries"/>, or its median.</summary>
    public IReadOnlyList<double> Summaries { get; init; } = [];

    /// <summary>How each of those is distributed over all pairs of random runs, or of a table's rows. Otherwise empty.</summary>
    public IReadOnlyList<RunSpread> Spreads { get; init; } = [];
}

/// <param name="Values">The difference on each row: the estimate's, or the median of the pairs.</param>
/// <param name="Totals">For a flow, the same of its sum from row 0 on. The band is that of the pairs' own sums.</param>
public sealed record OutputDifference(Curve Values, Curve? Totals)
{
    /// <summary>The curve whose last value sums the difference up.</summary>
    public Curve Outcome => Totals ?? Values;

    /// <summary>That last value in the other scenario alone.</summary>
    public double Baseline { get; init; } = double.NaN;

    /// <summary>Whether the outcome counts people: the total of a flow that is no rate, or a sum of states that never falls.</summary>
    public bool IsCount { get; init; }

    /// <summary>For a simulation with several pairs, their mean on each row.</summary>
    public IReadOnlyList<double>? Means { get; init; }

    /// <summary>The same for a flow's totals.</summary>
    public IReadOnlyList<double>? TotalMeans { get; init; }

    internal double? MeanOutcome => (TotalMeans ?? Means)?[^1];

    /// <summary>For a count in one of several regions, each sample's outcome. Those at one place in all regions are a joint draw.</summary>
    internal double[]? Samples { get; init; }
}

/// <summary>The difference in a count at a projection's end, summed over all fitted regions.</summary>
/// <param name="Band">Null if the regions have no bands.</param>
/// <param name="Baseline">The sum in the other scenario alone.</param>
public sealed record TotalDifference(string Scenario, string Against, string Output, double Value, Band? Band, double Baseline);
