using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Draws a region's parameters in proportion to their likelihood, by an <see cref="ImportanceSample"/>, which stays right when each
/// likelihood is a filter's. The first round is spread around the points that the estimate explored.
/// </summary>
internal sealed class ParameterDraws
{
    public const int Rounds = 3;

    /// <summary>With this standard deviation of its loss, a filter's noise costs the weights about two thirds of their worth.</summary>
    private const double Aim = 1;

    /// <summary>Weights that are worth fewer equal ones are clipped, which errs towards wider bands.</summary>
    public const int LeastEffective = 20;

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
        var free = region.Free.Parameters;
        coordinates = [.. AxesOf(plan, region).Select(axis => new UnitScale(axis, free[axis], IsLog: free[axis].From > 0))];
        inARound = InARound(plan, region);
        var all = exploredPoints.Where(one => double.IsFinite(one.Loss)).ToList();
        var least = all.Select(one => one.Loss).DefaultIfEmpty().Min();
        List<ScoredPoint> near = [new(estimate, least), .. all.Where(one => one.Loss < least + Reach)];

        // A profile is narrower than the likelihood around it, so its weights are flattened by a root.
        explored = new(near.ConvertAll(one => one.Point), near.ConvertAll(one => Math.Exp((least - one.Loss) / 2)));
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
        var sample = SampleOf(round + 1, runs);
        return new((int)particles, [.. sample.Rounds[^1].Places.Select(sample.PointAt)]);
    }

    /// <summary>The points of every round, and how many equal ones they were worth before any weight was clipped.</summary>
    public (WeightedPoints Points, double Effective) Result(FilterRuns runs)
    {
        var sample = SampleOf(Rounds, runs);
        if (Weigh(sample, runs) is not { } places)
        {
            return (new([estimate], [1]), 1);
        }

        return (places.Clipped(LeastEffective) with { Points = [.. places.Points.Select(sample.PointAt)] }, places.Effective);
    }

    private static WeightedPoints? Weigh(ImportanceSample sample, FilterRuns runs)
    {
        double[][] losses = [.. sample.Rounds.Select(round => round.Places.Select(_ => double.PositiveInfinity).ToArray())];
        foreach (var run in runs.Of(Purpose.ParameterDraws, sample.Rounds.Count))
        {
            losses[run.Round][run.Number] = run.Loss;
        }

        return sample.Weigh([.. losses.SelectMany(ofRound => ofRound)]);
    }

    private ImportanceSample SampleOf(int rounds, FilterRuns runs)
    {
        var sample = new ImportanceSample(coordinates, estimate);
        for (var round = 0; round < rounds; round++)
        {
            var around = Weigh(sample, runs)?.Clipped(Math.Max(LeastEffective, EffectivePerAxis * coordinates.Length))
                ?? explored with { Points = [.. explored.Points.Select(sample.PlaceOf)] };
            sample.Add(new SpreadProposal(around, [.. coordinates.Select(one => one.LeastSpread)], inARound, stream.Branch(round)));
        }

        return sample;
    }
}
