namespace SweepCluster.Engine.Jobs;

/// <summary>A global sensitivity analysis of a simulation, in which some parameters vary independently and all at once.</summary>
public sealed record SensitivityOptions(IReadOnlyList<UncertainParameter> Parameters)
{
    internal const string NeedsSimulation = "[sensitivity] varies the parameters of a simulation, and a fit has its own intervals. "
        + "Remove it, or move it to a spec with [simulate].";

    /// <summary>The points of the design. Each takes two runs, one more for each parameter, and one for chance in a random model.</summary>
    public int Samples { get; init; } = 4_096;

    /// <summary>It scrambles the design. The draws of a random model follow both this and its own seed.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Of the indices' intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>How many runs the design takes in one scenario, at one point of its grid.</summary>
    internal long RunsOfAnalysis(bool isRandom) => (long)Samples * (Parameters.Count + (isRandom ? 3 : 2));
}

/// <param name="Name">A parameter, or one element of an array.</param>
/// <param name="Distribution">Such as <c>Uniform(1.5, 3)</c>. Its arguments may be formulas of parameters that are not uncertain.</param>
public sealed record UncertainParameter(string Name, string Distribution)
{
    /// <summary>The distribution is truncated to values of at least this.</summary>
    public double? From { get; init; }

    /// <summary>The distribution is truncated to values of at most this.</summary>
    public double? To { get; init; }
}
