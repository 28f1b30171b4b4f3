using MathNet.Numerics.Distributions;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>Finds what set each end of a credible interval, from how well the samples beyond it fit the data.</summary>
/// <param name="logLikelihoods">At each sample.</param>
internal sealed class PosteriorFindings(RegionDraft draft, ParameterSpace space, double[][] samples, double[] logLikelihoods, double level)
{
    /// <summary>
    /// A central credible interval never gets to the end of a prior. It counts as there within this share of its width, which is how
    /// far it stops short when a prior cuts a normal posterior just where the 95 % profile interval would end.
    /// </summary>
    public const double NearEnd = 0.085;

    public static string Basis(double level) => $"{100 * level:G4} % credible interval";

    public AxisFinding[] Of(IReadOnlyList<Marginal> marginals)
    {
        var few = Draws.Thin(samples, 1000);
        Findings.Stretch StretchOf(FreeParameter free)
        {
            var (column, marginal) = marginals.Index().First(one => one.Item.Prior.Parameter == free.Name);
            var (range, allowed) = (space.Parameters[column], marginal.Interval);
            var values = Array.ConvertAll(few, sample => sample[column]);
            return new(range, allowed, CauseOf(range, allowed, column, -1), CauseOf(range, allowed, column, 1), values);
        }

        return Findings.Of(draft, Basis(level), [.. draft.Region.Free.Parameters.Select(StretchOf)]);
    }

    private IntervalEnd CauseOf(FreeParameter range, Interval allowed, int column, int direction)
    {
        var (low, high) = range.From < range.To ? (range.PositionOf(allowed.Low), range.PositionOf(allowed.High)) : (0, 1);
        var near = NearEnd * (high - low);
        if ((direction < 0 ? low : 1 - high) <= near)
        {
            return Findings.AtLimit(draft, range, direction, EndCause.Prior);
        }

        // Under a flat prior and a normal likelihood, a tail's mean log-likelihood falls short of the whole's by z φ(z) / (1 - level).
        // Under a normal prior it falls short by the data's share of the precision times that. The data must have the greater share.
        var end = direction < 0 ? allowed.Low : allowed.High;
        var tail = Enumerable.Range(0, samples.Length).Where(i => direction * (samples[i][column] - end) >= 0).ToList();
        var z = Normal.InvCDF(0, 1, (1 + level) / 2);
        var byDataAlone = z * Normal.PDF(0, 1, z) / (1 - level);
        if (tail.Count == 0 || logLikelihoods.Average() - tail.Average(i => logLikelihoods[i]) > byDataAlone / 2)
        {
            return IntervalEnd.Data;
        }

        double[] beyond = [.. samples[tail.MaxBy(i => direction * samples[i][column])]];
        beyond[column] = range.ValueAt(range.PositionOf(beyond[column]) + direction * near);
        return space.Kernels.BrokenAt(draft.Region.Inputs, beyond)
            .Select(broken => new IntervalEnd(EndCause.Bound, broken.Constraint.Subject))
            .FirstOrDefault(new IntervalEnd(EndCause.Prior));
    }
}
