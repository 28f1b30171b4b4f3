using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods;

/// <summary>Parameter vectors whose runs say how sure we are of any quantity. Every line and every band is worked out from them.</summary>
/// <param name="Kernels">They say which parameters a point gives.</param>
/// <param name="Level">The share of equally likely samples that a band holds. Null if the points are no samples.</param>
internal sealed record Draws(KernelCache Kernels, IReadOnlyList<double[]> Points, double? Level)
{
    /// <summary>For a random model, the path of its states that goes with each point.</summary>
    public Lineages? Lineages { get; init; }

    /// <summary>The estimate, where the points are samples around one.</summary>
    public double[]? Best { get; init; }

    public bool HasBands => Points.Count > 1;

    /// <summary>The best fit, and then any others that fit well enough. A band holds them all.</summary>
    public static Draws Allowed(KernelCache kernels, params double[][] points) => new(kernels, points, Level: null);

    /// <summary>Evenly spaced items, from the first.</summary>
    public static T[] Thin<T>(IReadOnlyList<T> all, int most) => [.. all.Where((_, i) => i % ((all.Count + most - 1) / most) == 0)];

    /// <summary>The best or median value of each of some quantities that follow from a point.</summary>
    public double[] Centre(Func<double[], double[]> quantitiesAt)
    {
        double[][] all = Best is null ? [.. Points.Take(Level is null ? 1 : Points.Count).Select(quantitiesAt)] : [quantitiesAt(Best)];
        return [.. all[0].Select((_, quantity) => Summarise(Array.ConvertAll(all, values => values[quantity])).Centre)];
    }

    /// <summary>Fills in the mean and the noise that each draw gives some of the inputs' observations.</summary>
    /// <returns>The first argument of a random model that went out of range, as a sentence, or null if none did.</returns>
    public string? Predict(IReadOnlyList<ExpectedCount> counts, RegionInputs inputs, SimulatorPool pool)
    {
        if (Lineages is not null)
        {
            return Lineages.Predict(counts, inputs, Points, pool.Width);
        }

        Kernels.Get<MeanModel>().Predict(counts, inputs, Points, pool);
        return null;
    }

    /// <summary>A quantity's best or median value, and its band. Runs that have failed are left out.</summary>
    /// <param name="values">The quantity at each of the points.</param>
    public Spread Summarise(double[] values)
    {
        if (Level is { } level)
        {
            return Spread.OfSamples(values, level);
        }

        var known = Array.FindAll(values, value => !double.IsNaN(value));
        return known.Length == 0 ? Spread.Unknown : new(values[0], new(known.Min(), known.Max()));
    }
}
