namespace SweepCluster.Engine.Jobs;

/// <summary>A job cannot be run. The message gives the cause; a reader of files turns the place into a file and line.</summary>
public sealed class JobException(JobPlace place, string message) : Exception(message)
{
    public JobPlace Place { get; } = place;

    /// <summary>If the fault is only that data are too few, the regions that lack them. A back-test leaves those out.</summary>
    internal IReadOnlyList<SkippedRegion> LackingData { get; init; } = [];
}

/// <summary>A place in a job, by the names that model and spec files use.</summary>
/// <param name="Part">The section.</param>
/// <param name="Name">The entry in it: a parameter, let, state, output, input, prior, or a projection's changed parameter.</param>
/// <param name="Key">The key at fault, such as <c>default</c>, <c>change</c>, <c>warm_up</c> or <c>block_days</c>.</param>
public sealed record JobPlace(JobPart Part, string? Name = null, string? Key = null)
{
    /// <summary>Which region, scenario or projection, where the fault is one's own or shows only in that one.</summary>
    public int? Index { get; init; }

    /// <summary>Where in a formula's text, from 0.</summary>
    public int? Offset { get; init; }

    /// <summary>Which of <see cref="Backtest.Earlier"/> is at fault, if one is. The rest of the place is then within that job.</summary>
    public int? Origin { get; init; }
}

public enum JobPart
{
    /// <summary>The job as a whole, such as bytes that are no job.</summary>
    Job,
    Model,
    Parameter,
    Input,
    Let,
    State,
    Output,
    Roles,

    /// <summary>The setting <see cref="JobPlace.Name"/>: the indexed region's or scenario's if it has one, else the grid's.</summary>
    Setting,
    Region,
    Fit,
    Bootstrap,
    Posterior,
    Prior,
    Projection,
    Simulation,
    Scenario,
    Report,

    /// <summary>The entry <see cref="JobPlace.Name"/> of <see cref="Job.Estimate"/>.</summary>
    Estimate,
    Optimiser,

    /// <summary>The series at <see cref="JobPlace.Index"/>.</summary>
    Series,
    Event,
    Index,
    Transition,
    Random,

    /// <summary>The settings of <see cref="Job.Sensitivity"/>, or its parameter <see cref="JobPlace.Name"/>.</summary>
    Sensitivity,
    Forecast,

    /// <summary><see cref="ReportOptions.Hub"/>, or its entry for the series or region <see cref="JobPlace.Name"/>.</summary>
    Hub,
}
