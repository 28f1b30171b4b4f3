using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Sums the regions' differences in each output that is a count, and has a value, in them all.</summary>
internal static class TotalDifferences
{
    public static TotalDifference[] Of(SweepResult result)
    {
        var alike =
            from region in result.Regions
            from difference in region.Differences
            from output in difference.Outputs
            where output.IsCount && double.IsFinite(output.Outcome.Values[^1])
            group output by (difference.Scenario, difference.Against, output.Values.Output);

        TotalDifference Sum(IGrouping<(string Scenario, string Against, string Output), OutputDifference> parts)
        {
            var areSampled = parts.All(part => part.Samples is not null);
            var (value, band) = areSampled ? OfSamples(result, [.. parts]) : OfEstimates(result, [.. parts]);
            return new(parts.Key.Scenario, parts.Key.Against, parts.Key.Output, value, band, parts.Sum(part => part.Baseline));
        }

        return result.Regions.Count < 2 ? [] : [.. alike.Where(parts => parts.Count() == result.Regions.Count).Select(Sum)];
    }

    /// <summary>Each joint draw is summed. Regions that are drawn apart may differ in their number of samples.</summary>
    private static (double Value, Band? Band) OfSamples(SweepResult result, OutputDifference[] parts)
    {
        var sums = new double[parts.Min(part => part.Samples!.Length)];
        foreach (var samples in parts.Select(part => part.Samples!))
        {
            // Of independent samples, one whose run has failed can be left out alone.
            var kept = SharesParameters(result) ? samples : Array.FindAll(samples, double.IsFinite);
            Vectors.AddTo(sums, 1, [.. sums.Select((_, i) => kept[(int)((long)i * kept.Length / sums.Length)])]);
        }

        var level = result.Job.Posterior?.Level ?? result.Job.Fit.Level;
        var spread = PairedDifference.Symmetric(sums, values => Spread.OfSamples(values, level));
        return (spread.Centre, sums.Length > 1 ? spread.Band : null);
    }

    /// <summary>
    /// The distances to the ends of independent intervals add as squares, on each side (the method of variance estimates recovery). Where
    /// regions share a parameter they may all err together, so the distances themselves are added.
    /// </summary>
    private static (double Value, Band? Band) OfEstimates(SweepResult result, OutputDifference[] parts)
    {
        var outcomes = Array.ConvertAll(parts, part => part.Outcome);
        var value = outcomes.Sum(curve => curve.Values[^1]);
        if (outcomes.Any(curve => curve.Low is null))
        {
            return (value, null);
        }

        double Reach(Func<Curve, IReadOnlyList<double>> edge)
        {
            var distances = Array.ConvertAll(outcomes, curve => Math.Abs(edge(curve)[^1] - curve.Values[^1]));
            return SharesParameters(result) ? distances.Sum() : Vectors.Length(distances);
        }

        return (value, new(value - Reach(curve => curve.Low!), value + Reach(curve => curve.High!)));
    }

    private static bool SharesParameters(SweepResult result) => result.Job.Estimate.Any(parameter => parameter.Shared);
}
