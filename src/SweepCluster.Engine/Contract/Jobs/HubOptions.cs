namespace SweepCluster.Engine.Jobs;

/// <summary>How a forecast hub names things, for the files in the hubverse format. No forecast depends on it.</summary>
public sealed record HubOptions
{
    /// <summary>The model's id: the team, a hyphen and the model. Null means <c>sweep</c> and the model's name.</summary>
    public string? Model { get; init; }

    /// <summary>What the hub calls the job's only series, in place of <see cref="Targets"/>.</summary>
    public string? Target { get; init; }

    /// <summary>What the hub calls the series that it is sent. With none it is sent every series, under its own name.</summary>
    public IReadOnlyList<HubName> Targets { get; init; } = [];

    /// <summary>The code of every region that is forecast. With none, the regions' names stand for them.</summary>
    public IReadOnlyList<HubName> Locations { get; init; } = [];

    /// <summary>What the hub calls horizon 1, which is 1 or 0. The reference date is the date of its horizon 0.</summary>
    public int FirstHorizon { get; init; } = 1;

    /// <summary>Whether values are rounded to whole numbers, and cut at 0.</summary>
    public bool HasWholeValues { get; init; }
}

/// <param name="Ours">The name of a series or a region.</param>
public sealed record HubName(string Ours, string Theirs);
