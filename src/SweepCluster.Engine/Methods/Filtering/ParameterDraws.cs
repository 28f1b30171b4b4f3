using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Draws a region's parameters in proportion to their likelihood, as if their prior were flat in their ranges. This is adaptive multiple
/// importance sampling (Cornuet and others, 2012), which stays right when each likelihood is a filter's. The first round is spread around
/// the points that the estimate explored, and each later one around the weighted points so far.
/// </summary>
internal sealed class ParameterDraws
{
    public const int Rounds = 3;

    /// <summary>With this standard deviation of its loss, a filter's noise costs the weights about two thirds of their worth.</summary>
    private const double Aim = 1;

    /// <summary>Weights that are worth fewer equal ones are clipped, which errs towards wider bands.</summary>
    private const int LeastEffective = 20;

    /// <summary>Between these, a round has half as many draws as there are path filters.</summary>
    private const int FewestInARound = 2 * LeastEffective, MostInARound = 250;

    /// <summary>A proposal's covariance needs at least so many effective draws for each parameter.</summary>
    private const int EffectivePerAxis = 3;

    /// <summary>An explored point whose loss is further above the least says nothing of where the likelihood lies.</summary>
    private const double Reach = 8;

    private readonly RandomStream stream;
    private readonly double[] estimate;
    private readonly UnitScale[] coordinates;
    private readonly WeightedPoints explored;
    private readonly int inARound;

    public ParameterDraws(Plan plan, RegionPlan region, double[] estimate, IEnumerable<ScoredPoint> exploredPoints)
    {
        this.estimate = estimate;
        stream = RandomStream.For(plan.Job.Random!.Seed, region.Name, Purpose.ParameterDraws).Branch(-1);
        coordinates = [.. AxesOf(plan, region).Select(axis => new UnitScale(axis, region.Free.Parameters[axis]))];
        inARound = InARound(plan, region);
        var all = exploredPoints.Where(one => double.IsFinite(one.Loss)).ToList();
        var least = all.Select(one => one.Loss).DefaultIfEmpty().Min();
        List<ScoredPoint> near = [new(estimate, least), .. all.Where(one => one.Loss < least + Reach)];

        // A profile is narrower than the likelihood around it, so its weights are flattened by a root.
        explored = new(near.ConvertAll(one => PlaceOf(one.Point)), near.ConvertAll(one => Math.Exp((least - one.Loss) / 2)));
    }

    /// <summary>
    /// The free parameters that are drawn. One that regions share is not, since its weight would be the product of all their noisy ones.
    /// </summary>
    public static int[] AxesOf(Plan plan, RegionPlan region)
    {
        bool IsDrawn(FreeParameter one) => one.From < one.To && !(one.IsShared && plan.Groups[region.Index].Regions.Count > 1);

        var hasProfiles = plan.Job.Estimate.Count > 0 && plan.Job.Optimiser.Intervals;
        return [.. region.Free.Parameters.Index().Where(one => hasProfiles && IsDrawn(one.Item)).Select(one => one.Index)];
    }

    public static int InARound(Plan plan, RegionPlan region) =>
        AxesOf(plan, region).Length == 0 ? 0 : Math.Clamp(PathsPhase.Size(plan, region).Filters / 2, FewestInARound, MostInARound);

    public FilterRunPlan Choose(int round, FilterRuns runs, List<FilterRunMessage> repeats)
    {
        var particles = Math.Min(repeats[0].Particles, Math.Max(FilterCost.FewParticles, FilterCost.ParticlesFor(Aim, repeats)));
        return new((int)particles, [.. Proposals(round + 1, runs)[^1].Places.Select(PointAt)]);
    }

    /// <summary>The points of every round, and how many equal ones they were worth before any weight was clipped.</summary>
    public (WeightedPoints Points, double Effective) Result(FilterRuns runs)
    {
        if (Weigh(Proposals(Rounds, runs), runs) is not { } places)
        {
            return (new([estimate], [1]), 1);
        }

        return (places.Clipped(LeastEffective) with { Points = [.. places.Points.Select(PointAt)] }, places.Effective);
    }

    private List<Proposal> Proposals(int rounds, FilterRuns runs)
    {
        var proposals = new List<Proposal>();
        while (proposals.Count < rounds)
        {
            var around = Weigh(proposals, runs)?.Clipped(Math.Max(LeastEffective, EffectivePerAxis * coordinates.Length)) ?? explored;
            proposals.Add(new(around, [.. coordinates.Select(one => one.LeastSpread)], inARound, stream.Branch(proposals.Count)));
        }

        return proposals;
    }

    /// <summary>A weight is likelihood × prior / the density of all the rounds together. Null if no likelihood is above 0.</summary>
    private WeightedPoints? Weigh(List<Proposal> proposals, FilterRuns runs)
    {
        var finite = runs.Of(Purpose.ParameterDraws, proposals.Count).FindAll(run => double.IsFinite(run.Loss));
        var places = finite.ConvertAll(run => proposals[run.Round].Places[run.Number]);
        double LogWeight(FilterRunMessage run, double[] place) => -run.Loss + coordinates.Zip(place, (one, at) => one.LogPrior(at)).Sum()
            - Math.Log(proposals.Sum(proposal => proposal.Density(place)));

        var logWeights = finite.Zip(places, LogWeight).ToList();
        var most = logWeights.DefaultIfEmpty().Max();
        return finite.Count == 0 ? null : new(places, logWeights.ConvertAll(logWeight => Math.Exp(logWeight - most)));
    }

    private double[] PlaceOf(double[] point) => Array.ConvertAll(coordinates, one => one.PlaceOf(point[one.Axis]));

    private double[] PointAt(double[] place)
    {
        double[] point = [.. estimate];
        foreach (var (coordinate, at) in coordinates.Zip(place))
        {
            point[coordinate.Axis] = coordinate.ValueAt(at);
        }

        return point;
    }

    /// <summary>
    /// A parameter's place from 0 to 1. It is in the logarithm wherever it can be, since parameters mostly trade off as products. Each
    /// value of a list has an equal cell.
    /// </summary>
    private sealed record UnitScale(int Axis, FreeParameter Parameter)
    {
        private readonly FreeParameter scale = Parameter with { IsLog = Parameter.From > 0 };

        /// <summary>For a list, the standard deviation within one cell. For a range it only keeps kernels from vanishing.</summary>
        public double LeastSpread => Parameter.Listed is { } listed ? 1 / (Math.Sqrt(12) * listed.Length) : 1e-5;

        public double PlaceOf(double value) => Parameter.Listed is { } listed
            ? (Parameter.RankAt(Parameter.PositionOf(value)) + 0.5) / listed.Length
            : scale.PositionOf(value);

        public double ValueAt(double place) => Parameter.Listed is { } listed
            ? listed[Math.Min(listed.Length - 1, (int)(place * listed.Length))]
            : scale.ValueAt(place);

        /// <summary>Up to a constant.</summary>
        public double LogPrior(double place) =>
            Parameter.Listed is null ? Math.Log(scale.SlopeAt(ValueAt(place)) / Parameter.SlopeAt(ValueAt(place))) : 0;
    }
}
