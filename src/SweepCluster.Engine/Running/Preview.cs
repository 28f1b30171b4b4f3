using SweepCluster.Engine.Concluding;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Running;

/// <summary>One region of a sweep that has not finished: the best fit so far beside the data, and its profiles so far.</summary>
internal sealed class Preview(Agenda agenda)
{
    private readonly Plan plan = agenda.Plan;

    /// <summary>The region, and the one that holds the estimate of its group.</summary>
    public static IEnumerable<RegionPlan> RegionsFor(Plan plan, RegionPlan region) =>
        new[] { region, plan.Groups[region.Index].First }.Distinct();

    public static bool Reads(IMethodTally part) => part is IHasProfiles or IHasEstimate;

    /// <summary>The result has no intervals, bands, findings or warnings. It is null while the region has no fit.</summary>
    public RegionResult? Draw(string name, ReadOnlyMemory<byte> saved)
    {
        if (saved.IsEmpty || plan.Job.Simulation is not null || plan.Regions.FirstOrDefault(one => one.Name == name) is not { } region)
        {
            return null;
        }

        var draft = new RegionDraft(plan, region, Read(region, saved), new(Simd.Widest));
        foreach (var method in agenda.Methods)
        {
            method.Preview(draft);
        }

        if (draft.Result is { Estimate: null, Best.Parameters.Count: 0 } && draft.Tally.Profiles is null)
        {
            return null;
        }

        var fits = new SeriesFits(draft);
        return draft.Result with { Series = fits.All, Curves = new Curves(draft).OfFit(fits) };
    }

    private RegionTally[] Read(RegionPlan region, ReadOnlyMemory<byte> saved)
    {
        var tallies = Tally.Begin(agenda, RegionsFor(plan, region));
        foreach (var (one, bytes) in RegionsFor(plan, region).Zip(TallyMessage.Parser.Read(saved).Regions))
        {
            foreach (var part in tallies[one.Index].Parts)
            {
                part.Read(bytes).Invoke();
            }
        }

        return tallies;
    }
}
