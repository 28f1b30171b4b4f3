using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// Adaptive multiple importance sampling (Cornuet and others, 2012) of a region's parameters, under a prior that is flat in their
/// positions. Each round is proposed around the weighted places so far, and all places are weighed against all rounds together.
/// </summary>
/// <param name="scales">Of the parameters that are drawn.</param>
/// <param name="estimate">The value of each free parameter. Those that are not drawn keep it.</param>
internal sealed class ImportanceSample(UnitScale[] scales, double[] estimate)
{
    private readonly List<Proposal> rounds = [];

    // By place.
    private readonly List<double> logPriors = [];
    private readonly List<double> densities = [];

    public UnitScale[] Scales => scales;

    public IReadOnlyList<Proposal> Rounds => rounds;

    /// <summary>Those of one round after another.</summary>
    public List<double[]> Places { get; } = [];

    public void Add(Proposal round)
    {
        for (var i = 0; i < Places.Count; i++)
        {
            densities[i] += round.Density(Places[i]);
        }

        rounds.Add(round);
        foreach (var place in round.Places)
        {
            Places.Add(place);
            logPriors.Add(LogPrior(place));
            densities.Add(rounds.Sum(one => one.Density(place)));
        }
    }

    /// <summary>A weight is likelihood × prior / density. Null if no likelihood is above 0.</summary>
    /// <param name="losses">For each place, minus the logarithm of its likelihood. It is infinite at an impossible one.</param>
    public WeightedPoints? Weigh(IReadOnlyList<double> losses)
    {
        double[] logWeights = [.. losses.Select((loss, i) => -loss + logPriors[i] - Math.Log(densities[i]))];
        var most = logWeights.Append(double.NegativeInfinity).Max();
        return double.IsFinite(most) ? new([.. Places], Array.ConvertAll(logWeights, logWeight => Math.Exp(logWeight - most))) : null;
    }

    public double LogPrior(double[] place) => scales.Zip(place, (scale, at) => Math.Log(scale.Prior(at))).Sum();

    public double[] PlaceOf(double[] point) => Array.ConvertAll(scales, scale => scale.PlaceOf(point[scale.Axis]));

    public double[] PointAt(double[] place)
    {
        double[] point = [.. estimate];
        for (var i = 0; i < scales.Length; i++)
        {
            point[scales[i].Axis] = scales[i].ValueAt(place[i]);
        }

        return point;
    }
}
