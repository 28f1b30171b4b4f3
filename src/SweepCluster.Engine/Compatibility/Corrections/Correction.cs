using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Compatibility;

/// <summary>A change to the numbers that a phase stores, after which what earlier builds stored of it is out of date.</summary>
/// <param name="Revision">The first revision of the arithmetic that has it.</param>
/// <param name="Phase">The phases after this one are out of date too, since they start from its results.</param>
/// <param name="Fault">What the builds before it did, to follow the words "an earlier release, in which".</param>
internal sealed record Correction(int Revision, string Phase, Func<Plan, bool> AppliesTo, string Fault)
{
    private const string StepsPassedOver = "adaptive steps could pass over a brief change, or lose the digits of a small state";

    private static readonly Correction[] All =
    [
        new(3, "simulate", IsAdaptive, StepsPassedOver),
        new(3, "search", IsAdaptive, StepsPassedOver),
        new(3, "search", plan => plan.Series.Any(series => series.IsLarge), "a loss lost digits at very large counts or dispersions"),
        new(3, "estimate", _ => true, "an interval could leave out values that fit, and the optimiser could lose a slope"),
        new(4, "estimate", IsAdaptive, "a stiff model could mislead the optimiser, and get intervals that are too narrow"),
        new(6, "simulate", plan => !plan.Model.IsRandom, "a run's summaries could differ from its trajectory in their last digits")
        {
            IsSlight = true,
        },
    ];

    /// <summary>Whether the old numbers are as good as the new. The two are never mixed, but a finished sweep has no warning.</summary>
    public bool IsSlight { get; private init; }

    /// <summary>That of the first of some phases that a revision computed otherwise, or null if all their numbers stand.</summary>
    public static Correction? Since(int revision, Plan plan, IEnumerable<string> phases) => phases
        .SelectMany(phase => All.Where(correction => correction.Phase == phase))
        .FirstOrDefault(correction => revision < correction.Revision && correction.AppliesTo(plan));

    /// <summary>Says of a finished sweep that its stored numbers are out of date. They are shown all the same.</summary>
    public SweepResult WarnOf(SweepResult result)
    {
        var warning = new Warning(
            WarningKind.EarlierRelease,
            null,
            $"These results were stored by an earlier release, in which {Fault}. To compute them afresh, run the spec into a new "
            + "folder, or delete the sweep from its cluster and submit it again.");
        return IsSlight ? result : result with
        {
            Regions = [.. result.Regions.Select(region => region with { Warnings = [warning, .. region.Warnings] })],
            Simulation = result.Simulation is { } simulation ? simulation with { Warnings = [warning, .. simulation.Warnings] } : null,
        };
    }

    private static bool IsAdaptive(Plan plan) => plan.Regions[0].Inputs.Timeline.IsAdaptive;
}
