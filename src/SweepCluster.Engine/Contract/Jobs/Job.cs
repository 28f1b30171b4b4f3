using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Jobs;

/// <summary>Everything that a sweep's answer depends on. It names no file, so any node can run it.</summary>
/// <remarks>A job either fits <see cref="Regions"/> or, with <see cref="Simulation"/>, has none and only simulates.</remarks>
public sealed record Job
{
    public required ModelDefinition Model { get; init; }

    /// <summary>
    /// The settings that all regions share. Their order is grid order, the last varying fastest. A region's own setting
    /// takes the place of the one with its name, or else follows these.
    /// </summary>
    public IReadOnlyList<Setting> Grid { get; init; } = [];

    public IReadOnlyList<Region> Regions { get; init; } = [];

    /// <summary>Regions that were asked for but cannot be fitted. They are only reported.</summary>
    public IReadOnlyList<SkippedRegion> Skipped { get; init; } = [];

    /// <summary>Parameters that are fitted with no grid. A region that sets one takes it out of its own fit.</summary>
    public IReadOnlyList<EstimatedParameter> Estimate { get; init; } = [];

    public OptimiserOptions Optimiser { get; init; } = new();

    /// <summary>The observed quantities. With none there is one, which <see cref="Fit"/> describes.</summary>
    public IReadOnlyList<SeriesOptions> Series { get; init; } = [];

    public FitOptions Fit { get; init; } = new();

    public BootstrapOptions? Bootstrap { get; init; }

    public PosteriorOptions? Posterior { get; init; }

    public IReadOnlyList<Projection> Projections { get; init; } = [];

    public ForecastOptions? Forecast { get; init; }

    /// <summary>Only with a <see cref="Forecast"/>. The job itself is then the fit at the latest origin.</summary>
    public Backtest? Backtest { get; init; }

    public SimulationOptions? Simulation { get; init; }

    /// <summary>Only with a <see cref="Simulation"/>, whose runs are then those of this design.</summary>
    public SensitivityOptions? Sensitivity { get; init; }

    /// <summary>A checked job whose model has a draw always has these.</summary>
    public RandomOptions? Random { get; init; }

    public bool IsRandom => Random is not null;

    public ReportOptions Report { get; init; } = new();

    /// <summary>Where the data came from and how they were read, as sentences for the report. They hold no path.</summary>
    public IReadOnlyList<string> Sources { get; init; } = [];

    /// <summary>A parameter that has one is free in every method, even if it is neither swept nor estimated.</summary>
    internal IReadOnlyList<Prior> Priors => Posterior?.Priors ?? [];

    /// <summary>
    /// Whether the posterior is the whole fit, as it is with a named prior or a shared parameter. No grid is then searched and no optimum
    /// sought, since the joint mode of pooled parameters lies where their spread is 0.
    /// </summary>
    internal bool IsBayesian => Estimate.Any(one => one.Prior is not null || (one.Shared && Posterior is not null));
}

/// <summary>A parameter's values: one fixes it, and several make it an axis.</summary>
public sealed record Setting(string Parameter, IReadOnlyList<double> Values)
{
    public bool IsAxis => Values.Count > 1;

    /// <summary>
    /// Whether the estimate may lie between the values of this axis. Null means that it may if there are five or more, evenly spaced
    /// in their size or in their logarithm.
    /// </summary>
    public bool? IsRange { get; init; }

    /// <summary>Whether the values rise or fall by one factor, and not by one step.</summary>
    internal bool IsGeometric => !IsEvenIn(value => value) && IsEvenIn(Math.Log);

    internal bool LooksLikeRange => Values.Count >= 5 && (IsEvenIn(value => value) || IsEvenIn(Math.Log));

    private bool IsEvenIn(Func<double, double> scale)
    {
        var step = (scale(Values[^1]) - scale(Values[0])) / (Values.Count - 1);
        return Values.Zip(Values.Skip(1)).All(pair => Math.Abs(scale(pair.Second) - scale(pair.First) - step) <= 1e-4 * Math.Abs(step));
    }
}

public sealed record SkippedRegion(string Name, string Reason);
