using SweepCluster.Engine.Language;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Takes one output of some pairs of runs, row by row, and sums up how the first of each pair differs from the second.</summary>
/// <param name="summarise">Gives the line and the band of a quantity, from its value in each pair. It may keep the array.</param>
internal sealed class PairedDifference(PeopleCounts counts, Series output, int pairs, Func<double[], Spread> summarise)
{
    /// <summary>Two kernels may group a sum differently, so values this near for their size are the same value.</summary>
    private const double Rounding = 1e-12;

    private readonly List<Spread> rows = [];
    private readonly List<Spread> totals = [];

    // For each pair and each of its runs: the latest value, or for a flow the sum so far.
    private readonly double[] ownOutcomes = new double[pairs];
    private readonly double[] otherOutcomes = new double[pairs];
    private bool hasFallen;

    /// <summary>For each pair, the difference on the latest row, or for a flow the sum of those so far.</summary>
    public double[] Outcomes { get; private set; } = new double[pairs];

    public static double Between(double own, double other) => Math.Abs(own - other) < Rounding * Math.Abs(other) ? 0 : own - other;

    /// <summary>A quantile that falls between two differences is their mean. So swapping the scenarios changes only the signs.</summary>
    public static Spread Symmetric(double[] differences, Func<double[], Spread> summarise)
    {
        var (own, swapped) = (summarise(differences), summarise(Array.ConvertAll(differences, difference => -difference)));
        Band band = new((own.Band.Low - swapped.Band.High) / 2, (own.Band.High - swapped.Band.Low) / 2);
        return new((own.Centre - swapped.Centre) / 2, band);
    }

    /// <returns>Each pair's difference on this row.</returns>
    public double[] AddRow(ReadOnlySpan<double> own, ReadOnlySpan<double> other)
    {
        var differences = new double[pairs];
        for (var pair = 0; pair < pairs; pair++)
        {
            differences[pair] = Between(own[pair], other[pair]);
        }

        Follow(ownOutcomes, own);
        Follow(otherOutcomes, other);
        Outcomes = output.IsFlow ? [.. Outcomes.Zip(differences, (total, more) => total + more)] : differences;
        rows.Add(Symmetric(differences, summarise));
        if (output.IsFlow)
        {
            totals.Add(Symmetric(Outcomes, summarise));
        }

        return differences;
    }

    /// <param name="curveOf">Gives the rows their times.</param>
    public OutputDifference Result(Func<IReadOnlyList<Spread>, Curve> curveOf)
    {
        var baseline = summarise(otherOutcomes).Centre;

        // What never passes 1 is taken for a share.
        var isLarge = baseline > 1 || summarise(ownOutcomes).Centre > 1;
        return new(curveOf(rows), output.IsFlow ? curveOf(totals) : null)
        {
            Baseline = baseline,
            IsCount = isLarge && (output.IsFlow || !hasFallen) && counts.IsCount(output),
        };
    }

    private void Follow(double[] outcomes, ReadOnlySpan<double> values)
    {
        for (var pair = 0; pair < pairs; pair++)
        {
            hasFallen |= rows.Count > 0 && Between(values[pair], outcomes[pair]) < 0;
            outcomes[pair] = output.IsFlow ? outcomes[pair] + values[pair] : values[pair];
        }
    }
}
