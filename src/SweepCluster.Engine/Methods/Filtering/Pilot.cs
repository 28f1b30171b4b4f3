using Google.Protobuf;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Chooses the particles of a job that gives none, from the scatter of the loss over some filters at a good point.</summary>
/// <param name="Aim">The standard deviation of one filter's loss that is wanted, where that takes no more than the seconds.</param>
/// <param name="Ceiling">The most particles that it chooses.</param>
internal sealed record Pilot(Purpose Purpose, double Aim, double Seconds, int Ceiling)
{
    public const int MostRuns = Rounds * Filters;

    /// <summary>Beyond this standard deviation a mean likelihood needs very many repeats, so it is sought whatever it takes.</summary>
    private const double Tolerable = 1;

    private const int Rounds = 2;

    /// <summary>So many losses give their variance to within about 40 %.</summary>
    private const int Filters = 12;

    /// <summary>The particles of the first round, and the fewest that are chosen.</summary>
    private const int Floor = 1_000;

    /// <summary>With far too few particles the variance falls faster than their number rises, so a second round has more.</summary>
    /// <remarks>It is run if the first calls for over twice as many, and has at most eight times as many.</remarks>
    private const int LeastGrowth = 2, MostGrowth = 8;

    /// <summary>A grid has many filters, and only needs to rank its points.</summary>
    public static Pilot OfGrid { get; } = new(Purpose.GridPilot, Aim: 0.25, Seconds: 0.05, Ceiling: 20_000);

    public static Pilot OfRepeats { get; } = new(Purpose.Pilot, Aim: 0.1, Seconds: 0.25, Ceiling: 100_000);

    /// <param name="isWanted">Whether a region needs the particles.</param>
    /// <param name="known">The runs of the method, and its good point if it has found one.</param>
    public IEnumerable<IPhase> Phases(
        Plan plan,
        string name,
        Func<RegionPlan, bool> isWanted,
        Func<RegionPlan, IReadOnlyList<RegionTally>, (FilterRuns Runs, double[]? Point)> known,
        Func<IEnumerable<FilterRunMessage>, IMessage> wrap) =>
        Enumerable.Range(0, Rounds).Select(round => new FilterRunPhase(plan, name, Purpose, round)
        {
            Count = region => plan.Job.Random!.Particles is null && isWanted(region) ? Filters : 0,
            Choose = (region, tallies) => PlanOf(round, known(region, tallies)),
            Wrap = wrap,
            UsualParticles = Floor,
        });

    /// <summary>The job's own particles, or else the pilot's choice, in round hundreds.</summary>
    public int Particles(Plan plan, RegionPlan region, FilterRuns runs)
    {
        if (plan.Job.Random!.Particles is { } given)
        {
            return given;
        }

        var wanted = Math.Max(Needed(Tolerable, runs), Math.Min(Needed(Aim, runs), FilterCost.ParticlesIn(Seconds, region)));
        return 100 * (int)Math.Ceiling(Math.Clamp(wanted, Floor, Ceiling) / 100);
    }

    /// <summary>Whether even the ceiling leaves the loss too noisy.</summary>
    public bool FallsShort(FilterRuns runs) => Needed(Tolerable, runs) > Ceiling;

    private FilterRunPlan? PlanOf(int round, (FilterRuns Runs, double[]? Point) known)
    {
        var needed = Needed(Tolerable, known.Runs, round);
        var isWanted = round == 0 || needed > LeastGrowth * Floor;
        return isWanted && known.Point is { } point
            ? FilterRunPlan.Repeat((int)Math.Clamp(needed, Floor, MostGrowth * Floor), point, Filters)
            : null;
    }

    /// <summary>By the latest round. Where no filter has a finite loss, no number of particles will help.</summary>
    private double Needed(double sd, FilterRuns runs, int beforeRound = Rounds)
    {
        var all = runs.Of(Purpose, beforeRound);
        var latest = all.FindAll(run => run.Round == all[^1].Round);
        return latest.Exists(run => double.IsFinite(run.Loss)) ? FilterCost.ParticlesFor(sd, latest) : 0;
    }
}
