using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Results;

/// <summary>Which uncertain parameters drive the summaries of a simulation.</summary>
/// <param name="Analyses">Scenario by scenario, in grid order. All have the same design.</param>
/// <param name="Replicates">The independent scramblings that the samples are split into. Their spread gives the intervals.</param>
public sealed record SensitivityResult(IReadOnlyList<SensitivityAnalysis> Analyses, int Replicates);

/// <summary>The analysis of one scenario, at one point of its grid if it has axes.</summary>
/// <param name="Quantities">One for each of <see cref="SimulationResult.Summaries"/>.</param>
/// <param name="Sample">
/// The runs at the design's first points, 4,096 at most, of which any first few cover its whole space. Their axes are those of the
/// analysis and then the uncertain parameters. Rank correlations, spreads and bands come from these.
/// </param>
public sealed record SensitivityAnalysis(
    string Scenario, IReadOnlyList<AxisValue> Axes, IReadOnlyList<QuantitySensitivity> Quantities, IReadOnlyList<Run> Sample)
{
    /// <inheritdoc cref="Run.Name"/>
    public string Name => Run.NameOf(Scenario, Axes);

    /// <summary>All that the design took.</summary>
    public long Runs { get; init; }

    /// <summary>The runs that lack a summary, because they stopped, broke a bound, or made a value that is not finite.</summary>
    public long Failed { get; init; }

    /// <summary>The parameters of the first such run and what went wrong, as whole sentences. Null if none failed.</summary>
    public string? FirstFailure { get; init; }

    /// <summary>For every state, then every output. Only the first analyses of a large job have any.</summary>
    public IReadOnlyList<RunBand> Bands { get; init; } = [];

    /// <summary>How many runs the bands are of, from the first on.</summary>
    public int RunsInBands { get; init; }
}

/// <summary>What drives one summary. Every index is a share of its whole variance, which for a random model includes chance.</summary>
/// <param name="Samples">The points at which all runs gave it a finite value. The indices leave out the others, and may be biased.</param>
/// <param name="Mean">Over the two independent runs of each of those points, as is <paramref name="Sd"/>. Both are NaN with none.</param>
/// <param name="Sd">Exactly 0 for a constant, whose indices are NaN.</param>
/// <param name="Spread">Over <see cref="SensitivityAnalysis.Sample"/>.</param>
/// <param name="Effects">One for each of <see cref="SensitivityOptions.Parameters"/>.</param>
public sealed record QuantitySensitivity(
    SummaryColumn Quantity, long Samples, double Mean, double Sd, RunSpread Spread, IReadOnlyList<ParameterEffect> Effects)
{
    /// <summary>
    /// For a random model, the indices of its random numbers. The total is the share of the variance that would be left if every
    /// parameter were known, which is chance alone. The first-order index is the part of that which is the same at any parameters.
    /// </summary>
    public SobolIndices? Chance { get; init; }

    /// <summary>Whether a warning says that its indices cannot be trusted, for a heavy tail or a parameter that seldom varies.</summary>
    internal bool IsSuspect { get; init; }
}

/// <param name="Prcc">The partial rank correlation, given the other parameters. NaN where either does not vary.</param>
public sealed record ParameterEffect(string Parameter, SobolIndices Indices, double Prcc)
{
    /// <summary>Whether the quantity clearly rises with it in some places and falls in others, so that the PRCC misleads.</summary>
    public bool IsNonMonotone { get; init; }

    /// <summary>Whether the parameter is a dummy, on which nothing depends in any scenario.</summary>
    internal bool IsUnused { get; init; }
}

/// <param name="First">The share of the variance that an input causes by itself.</param>
/// <param name="Total">The share that it has any part in. Near 0, the input could be fixed.</param>
public sealed record SobolIndices(SobolIndex First, SobolIndex Total);

/// <summary>An estimate and its interval, within 0 and 1. All three are exactly 0 for an input that changes no run.</summary>
public readonly record struct SobolIndex(double Value, double Low, double High);
