namespace SweepCluster.Engine.Jobs;

/// <summary>Forecasts from earlier origins than the job's own, and what really happened.</summary>
public sealed record Backtest
{
    /// <summary>
    /// The whole job as it would have been at each earlier origin, from the earliest. Each has a <see cref="Job.Forecast"/> with an
    /// origin, and no back-test.
    /// </summary>
    public IReadOnlyList<Job> Earlier { get; init; } = [];

    /// <summary>Origins at which no region can be fitted. They are only reported.</summary>
    public IReadOnlyList<SkippedOrigin> Skipped { get; init; } = [];

    /// <summary>The latest revision of every count, later ones than any origin included. Only scores and figures read them.</summary>
    public IReadOnlyList<Outcomes> Outcomes { get; init; } = [];

    /// <summary>Checks each earlier job in turn, and collects what the check gives.</summary>
    /// <exception cref="JobException">The first fault, with its origin named.</exception>
    internal List<T> CheckEach<T>(Func<Job, T> check)
    {
        var results = new List<T>();
        foreach (var (index, job) in Earlier.Index())
        {
            try
            {
                results.Add(check(job));
            }
            catch (JobException fault)
            {
                throw new JobException(fault.Place with { Origin = index }, $"At the origin {job.Forecast?.Origin}: {fault.Message}");
            }
        }

        return results;
    }
}

public sealed record SkippedOrigin(Moment Origin, string Reason);

/// <summary>What one series of one region reported in the end, in order of time and in the unit of its forecasts.</summary>
/// <param name="Series">Its place among the job's series.</param>
public sealed record Outcomes(string Region, int Series, IReadOnlyList<Outcome> Values);

/// <param name="Date">On which it was reported.</param>
public readonly record struct Outcome(Moment Date, double Value);
