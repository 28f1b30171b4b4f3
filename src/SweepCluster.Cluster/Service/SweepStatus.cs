using System.Text.Json.Serialization;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Service;

/// <summary>How far a sweep has come. Only what has been stored counts as done.</summary>
public sealed record SweepStatus
{
    public required string Id { get; init; }

    /// <summary>Null if it was submitted with neither a name nor a spec's file, as by the first release.</summary>
    public string? Name { get; init; }

    public string? Owner { get; init; }

    /// <summary>Each step up doubles its share of the workers.</summary>
    public int Priority { get; init; }

    public required SweepState State { get; init; }

    /// <summary>The model's name.</summary>
    public string Model { get; init; } = "";

    /// <summary>Regions, or the scenarios of a simulation.</summary>
    public int Regions { get; init; }

    public DateTimeOffset Submitted { get; init; }

    /// <summary>When its last tile was merged. Null until then, and if a release up to 0.3.0 finished it.</summary>
    public DateTimeOffset? Finished { get; init; }

    /// <summary>The name of the phase that is running, or of the last one.</summary>
    public string Phase { get; init; } = "";

    /// <summary>From 0 to 1, with each phase counted by its weight.</summary>
    public double ShareDone { get; init; }

    public long Points { get; init; }

    /// <summary>Over the last few seconds.</summary>
    public double PointsPerSecond { get; init; }

    /// <summary>An estimate, while the sweep is making progress.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>Over all phases.</summary>
    public long Tiles { get; init; }

    public long TilesDone { get; init; }

    /// <summary>Those of <see cref="TilesDone"/> that were not already done when this coordinator started.</summary>
    public long TilesComputed { get; init; }

    /// <summary>Leases that workers hold now.</summary>
    public int Leases { get; init; }

    /// <summary>Leases that were lost, ran out of time or failed, and whose tiles were offered again.</summary>
    public long Retries { get; init; }

    public IReadOnlyList<Leader> Leaders { get; init; } = [];

    /// <summary>In their order. Empty for a sweep that the first release finished.</summary>
    public IReadOnlyList<PhaseStatus> Phases { get => field ?? []; init; }

    /// <summary>The id of the sweep whose tiles this one took over, if it did. That sweep may since have been deleted.</summary>
    public string? KeptFrom { get; init; }

    /// <summary>How many earlier origins of a back-test it took over whole from that sweep.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int KeptOrigins { get; init; }

    /// <summary>The spec, and then the other files that the job was read from, if the submitter named them.</summary>
    public IReadOnlyList<SweepInput> Inputs { get => field ?? []; init; }

    /// <summary>Why the sweep failed.</summary>
    public string? Failure { get; init; }

    /// <summary>What the user should know, such as that no worker is there or that one was turned away.</summary>
    public string? Notice { get; init; }

    /// <summary>Nothing more will happen unless the job is submitted again.</summary>
    public bool HasEnded => State is SweepState.Finished or SweepState.Cancelled or SweepState.Failed;

    /// <summary>Set only in the answer to a submission that found the sweep already there.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PreviousStatus? Previous { get; init; }
}

/// <summary>A sweep as a submission found it, before it changed anything.</summary>
public sealed record PreviousStatus(string? Name, string? Owner, int Priority, SweepState State);

/// <param name="TilesKept">Those of <paramref name="TilesDone"/> that were taken over from another sweep.</param>
public sealed record PhaseStatus(string Name, long Tiles, long TilesDone, long TilesKept);

public enum SweepState
{
    Running,
    Paused,
    Finished,
    Cancelled,
    Failed,
}
