using System.Collections.Immutable;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <summary>A finished sweep's answer. It depends on the job alone.</summary>
/// <param name="Skipped">The job's skipped regions, then those in which no point had a finite loss.</param>
/// <param name="Simulation">Set, with no regions, for a job that only simulates.</param>
public sealed record SweepResult(
    string Id,
    Job Job,
    IReadOnlyList<RegionResult> Regions,
    IReadOnlyList<SkippedRegion> Skipped,
    SimulationResult? Simulation)
{
    /// <summary>The sum of the regions' estimated losses, for a likelihood.</summary>
    public double? TotalLoss { get; init; }

    /// <summary>The standard error of <see cref="TotalLoss"/>, for a random model. NaN if there was a single repeat.</summary>
    public double? TotalLossError { get; init; }

    /// <summary>Akaike's criterion for all regions together, for a likelihood. A shared parameter counts once.</summary>
    public double? Aic { get; init; }

    /// <summary>For a simulation, one for each point of each scenario that is set against another. A fit's are its regions'.</summary>
    public IReadOnlyList<ScenarioDifference> Differences { get; init; } = [];

    /// <summary>For a fit of several regions, the sums of their differences in those outputs that are counts.</summary>
    public IReadOnlyList<TotalDifference> TotalDifferences { get; init; } = [];

    /// <summary>Of every origin, for a job with a <see cref="Job.Forecast"/>.</summary>
    public ForecastResult? Forecast { get; init; }

    /// <summary>For a job with a <see cref="Job.Sensitivity"/>. The runs of <see cref="Simulation"/> are then its samples.</summary>
    public SensitivityResult? Sensitivity { get; init; }
}

public sealed record RegionResult
{
    public required Region Region { get; init; }

    /// <summary>The output or state that was fitted.</summary>
    public required string Output { get; init; }

    /// <summary>Points of the grid that keep every bound.</summary>
    public required long Points { get; init; }

    /// <summary>The best point of the grid. With no axes it is the estimate.</summary>
    public required BestFit Best { get; init; }

    /// <summary>Every fit that <see cref="Sweeps.Sweep.Create(Job, Sweeps.SweepOptions?)"/> plans has one.</summary>
    public EstimateResult? Estimate { get => Part<EstimateResult>(); init => Parts = Parts.SetItem(typeof(EstimateResult), value); }

    /// <summary>Each series that has observations in this region.</summary>
    public IReadOnlyList<SeriesFit> Series { get; init; } = [];

    /// <summary>The best grid point beside each observation of the first series. Empty in a numbered region.</summary>
    public required IReadOnlyList<FittedCount> Fit { get; init; }

    /// <summary>One for each swept axis, in grid order.</summary>
    public required IReadOnlyList<Profile> Profiles { get; init; }

    public required PointSet NearBest { get; init; }

    /// <summary>Chi-squared and F for the RMS loss, or the likelihood ratio. None without an axis or a degree of freedom.</summary>
    public required IReadOnlyList<ConfidenceRegion> Confidence { get; init; }

    /// <summary>What the data say of each swept axis, in grid order, and then of each other free parameter.</summary>
    public required IReadOnlyList<AxisFinding> Findings { get; init; }

    /// <summary>
    /// The estimate's outputs, or the medians of a posterior or of a random model's paths, up to the last observation or survey. The fitted
    /// are first.
    /// </summary>
    public required IReadOnlyList<Curve> Curves { get; init; }

    public required IReadOnlyList<ProjectedCurves> Projections { get; init; }

    /// <summary>One for each of those projections that is set against another, or against the fit.</summary>
    public IReadOnlyList<ScenarioDifference> Differences { get; init; } = [];

    public required IReadOnlyList<SurveyComparison> Surveys { get; init; }

    public required IReadOnlyList<Warning> Warnings { get; init; }

    public BootstrapResult? Bootstrap { get => Part<BootstrapResult>(); init => Parts = Parts.SetItem(typeof(BootstrapResult), value); }

    public PosteriorResult? Posterior { get => Part<PosteriorResult>(); init => Parts = Parts.SetItem(typeof(PosteriorResult), value); }

    /// <summary>Every fit of a random model has one.</summary>
    public FilterResult? Filter { get => Part<FilterResult>(); init => Parts = Parts.SetItem(typeof(FilterResult), value); }

    /// <summary>Only for regions that get figures and have two axes or more.</summary>
    public LossSurface? Surface { get; init; }

    /// <summary>Only for regions that get figures, after a permutation test.</summary>
    public PermutationHistogram? Histogram { get; init; }

    private ImmutableDictionary<Type, object?> Parts { get; init; } = ImmutableDictionary<Type, object?>.Empty;

    /// <summary>A method's own result, which is found by its type. It is null if the method was not run.</summary>
    internal T? Part<T>()
        where T : class => (T?)Parts.GetValueOrDefault(typeof(T));

    internal RegionResult With<T>(T part)
        where T : class => this with { Parts = Parts.SetItem(typeof(T), part) };
}

/// <param name="Parameters">Every parameter, derived ones too, in the model's order.</param>
public sealed record BestFit(double Loss, IReadOnlyList<AxisValue> Parameters);

/// <summary>A count as reported on a date, beside the best fit's sum over the same span of days.</summary>
public readonly record struct FittedCount(DateOnly Date, int Day, int Span, double Observed, double Predicted);

/// <summary>The least loss at each value of an axis, in the spec's order: infinite where no point has a finite one.</summary>
/// <param name="PermutationPercentiles">From 0 to 100; NaN where the loss is infinite. Null without the test.</param>
public sealed record Profile(
    string Parameter,
    IReadOnlyList<double> Values,
    IReadOnlyList<double> Losses,
    IReadOnlyList<double>? PermutationPercentiles);

/// <summary>An output on model days 0, 1, 2 and so on, with the band in which the true curve lies. Values may be non-finite.</summary>
/// <param name="Start">The date to show for day 0: the region's start, plus the shift for the fitted output.</param>
public sealed record Curve(
    string Output,
    DateOnly Start,
    IReadOnlyList<double> Values,
    IReadOnlyList<double>? Low,
    IReadOnlyList<double>? High)
{
    /// <summary>The time of each value, in the model's unit. Null where they are the days of a dated region.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>The wider band in which new observations would lie, for a fitted output.</summary>
    public IReadOnlyList<double>? CountLow { get; init; }

    public IReadOnlyList<double>? CountHigh { get; init; }

    /// <summary>How many days such an observation covers. Its band is that of its mean over them, in the unit of the values.</summary>
    public int CountSpan { get; init; } = 1;
}

/// <summary>The curves of a projection, from day 0 to its last date.</summary>
/// <param name="Projection">With the region's own first and last times, where the job leaves them open.</param>
/// <param name="Changes">The values that the changed parameters take, for the estimate.</param>
public sealed record ProjectedCurves(Projection Projection, IReadOnlyList<AxisValue> Changes, IReadOnlyList<Curve> Curves);

/// <param name="Fitted">The estimate's share ever infected on the survey's date.</param>
/// <param name="Agrees">Whether that lies in the survey's interval.</param>
public sealed record SurveyComparison(Survey Survey, double Fitted, bool Agrees);

/// <summary>The loss over two axes, with every other axis at the best point. An axis is thinned to 1,000 values at most.</summary>
/// <remarks>For a random model it is the least loss over the other axes, in 200 cells at most along each.</remarks>
/// <param name="X">Values in rising order.</param>
/// <param name="Losses">By <c>y * X.Values.Count + x</c>. NaN where a point is no part of the grid or has no finite loss.</param>
public sealed record LossSurface(Setting X, Setting Y, IReadOnlyList<double> Losses);

/// <param name="Parameter">The one that the warning is about, if any.</param>
/// <param name="Message">Whole sentences, without the region's name.</param>
public sealed record Warning(WarningKind Kind, string? Parameter, string Message);

public enum WarningKind
{
    Data,
    OpenParameter,
    Edge,
    CoarseAxis,
    Survey,
    IntegrationStep,
    Mixing,
    Projection,

    /// <summary>The starts disagree, so the best of them may not be the optimum.</summary>
    Optimiser,

    /// <summary>The residuals show that the model does not describe the data.</summary>
    Misfit,

    /// <summary>The sweep was finished by a release whose numbers have since been corrected.</summary>
    EarlierRelease,

    /// <summary>A simulation stops, overflows or takes a state below zero.</summary>
    Run,

    /// <summary>The posterior lies in the far tail of a prior.</summary>
    Prior,

    /// <summary>The particle filter is too noisy.</summary>
    Filter,

    /// <summary>No particle could explain an observation.</summary>
    Unexplained,

    /// <summary>The data do not tell the size of a draw's noise, so the intervals may be too narrow.</summary>
    Noise,

    /// <summary>Trajectories of the No-U-Turn sampler diverged, whether or not the chains have mixed.</summary>
    Divergence,
}
