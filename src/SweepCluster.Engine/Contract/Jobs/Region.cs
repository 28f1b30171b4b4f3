namespace SweepCluster.Engine.Jobs;

/// <summary>A place with its own counts.</summary>
public sealed record Region
{
    public required string Name { get; init; }

    /// <summary>The date of model day 0.</summary>
    public required DateOnly Start { get; init; }

    /// <summary>The count reported on <see cref="Start"/>, if there was one. Formulas call it <c>first_count</c>.</summary>
    public double? FirstCount { get; init; }

    /// <summary>In order of day, with spans that do not overlap. A missing day has no entry.</summary>
    public required IReadOnlyList<Observation> Observations { get; init; }

    /// <summary>One list for each of <see cref="Job.Series"/>, in place of <see cref="Observations"/>. Some may be empty.</summary>
    public IReadOnlyList<IReadOnlyList<Measurement>> Measurements { get; init; } = [];

    /// <summary>Whether the times of <see cref="Measurements"/> are numbers and not days. <see cref="Start"/> then means nothing.</summary>
    public bool IsNumbered { get; init; }

    public IReadOnlyList<Setting> Settings { get; init; } = [];

    /// <summary>Parameters that this region sets to a formula of others.</summary>
    public IReadOnlyList<Change> Formulas { get; init; } = [];

    /// <summary>One series for each of the model's inputs.</summary>
    public IReadOnlyList<InputSeries> Inputs { get; init; } = [];

    public IReadOnlyList<Survey> Surveys { get; init; } = [];

    /// <summary>What the reader of the data wants the user to know. These join the region's warnings.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>
/// A count that is compared with the model's sum over the <paramref name="Span"/> days that end on model day
/// <paramref name="Day"/>. It was reported on the region's start + day + <see cref="FitOptions.ShiftDays"/>.
/// </summary>
public readonly record struct Observation(int Day, double Count, int Span = 1);

/// <summary>An input's value on model days 0, 1, 2 and so on. The last value holds from then on.</summary>
public sealed record InputSeries(string Name, IReadOnlyList<double> Values);

/// <summary>An antibody survey: the share ever infected by a date, and its interval, all between 0 and 1.</summary>
public sealed record Survey(DateOnly Date, double Share, double Low, double High, string Source = "");
