namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>What is known of a variance: an estimate for each shape that the errors may have, with that shape's weight.</summary>
internal sealed record VarianceMixture(VarianceMixture.Component[] Components)
{
    private const double NegligibleWeight = 1e-9;

    public bool IsFinite => Array.TrueForAll(Components, one => double.IsFinite(one.Estimate));

    /// <param name="freedom">The degrees of freedom of each estimate.</param>
    public static VarianceMixture Of(double[] weights, double[] estimates, double freedom)
    {
        var components = new Component[weights.Length];
        for (var i = 0; i < components.Length; i++)
        {
            components[i] = new(weights[i], estimates[i], 2 * estimates[i] * estimates[i] / freedom);
        }

        return new(components);
    }

    /// <summary>
    /// The variance of a sum of independent terms, with a component for each pair of theirs. To match only the moments of a whole mixture
    /// will not do: one unlikely shape with a large variance would leave under one degree of freedom, and no interval would end.
    /// </summary>
    public VarianceMixture Plus(VarianceMixture other)
    {
        var others = other.Pooled();
        var pairs =
            from a in Pooled()
            from b in others
            select new Component(a.Weight * b.Weight, a.Estimate + b.Estimate, a.SamplingVariance + b.SamplingVariance);
        return new([.. pairs.Where(pair => pair.Weight > NegligibleWeight)]);
    }

    /// <summary>Estimates within a factor of √2 become one with the same two moments, so a long sum keeps few components.</summary>
    private Component[] Pooled()
    {
        var largest = Components.Max(one => one.Estimate);
        return [.. Components.GroupBy(one => Math.Floor(2 * Math.Log2(largest / one.Estimate))).Select(Pool)];
    }

    private static Component Pool(IEnumerable<Component> group)
    {
        var weight = group.Sum(one => one.Weight);
        var mean = group.Sum(one => one.Weight * one.Estimate) / weight;
        var variance = group.Sum(one => one.Weight * (one.SamplingVariance + (one.Estimate - mean) * (one.Estimate - mean))) / weight;
        return new(weight, mean, variance);
    }

    internal sealed record Component(double Weight, double Estimate, double SamplingVariance)
    {
        /// <summary>Satterthwaite's degrees of freedom.</summary>
        public double Freedom => SamplingVariance > 0 ? 2 * Estimate * Estimate / SamplingVariance : double.PositiveInfinity;
    }
}
