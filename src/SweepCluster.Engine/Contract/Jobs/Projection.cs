namespace SweepCluster.Engine.Jobs;

/// <summary>
/// The best fit run on to <paramref name="Until"/>, with other parameters from <paramref name="From"/> on. A change's
/// formula sees the best fit's values, and parameters whose defaults name a changed one follow it.
/// </summary>
public sealed record Projection(string Name, DateOnly From, DateOnly Until, IReadOnlyList<Change> Changes)
{
    /// <summary>The name by which <see cref="Against"/> means the fit itself. No projection may then have it.</summary>
    public const string Fit = "fit";

    /// <summary>For numbered regions, in place of <see cref="From"/>: a time in the model's unit.</summary>
    public double? FromTime { get; init; }

    /// <summary>For numbered regions, in place of <see cref="Until"/>.</summary>
    public double? UntilTime { get; init; }

    /// <summary>In place of <see cref="From"/>: a counterfactual, whose changes hold even for the initial values and the warm-up.</summary>
    public bool IsFromStart { get; init; }

    /// <summary>In place of <see cref="Until"/>: it ends with each region's last observation.</summary>
    public bool EndsWithData { get; init; }

    /// <summary>Further changes, which each region counts from its own day 0.</summary>
    public IReadOnlyList<DateChange> Dates { get; init; } = [];

    /// <summary>Another projection or <see cref="Fit"/>, whose outputs are subtracted from its own for as long as it runs.</summary>
    public string? Against { get; init; }

    /// <summary>Both kinds of change, as a spec writes them.</summary>
    internal IEnumerable<Change> WrittenChanges =>
        Changes.Concat(Dates.Select(change => new Change(change.Parameter, FormattableString.Invariant($"{change.Date:O}"))));
}

public sealed record DateChange(string Parameter, DateOnly Date);
