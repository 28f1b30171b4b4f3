using Google.Protobuf;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>Chooses the particles of a job that gives none, from the scatter of the loss over some filters at a good point.</summary>
/// <param name="Aim">The standard deviation of one filter's loss that is wanted, where that takes no more than the seconds.</param>
/// <param name="Ceiling">The most particles that it chooses.</param>
internal sealed record Pilot(Purpose Purpose, double Aim, double Seconds, int Ceiling)
{
    public const int MostTrials = Rounds * Filters;

    /// <summary>Beyond this standard deviation a mean likelihood needs very many repeats, so it is sought whatever it takes.</summary>
    private const double Tolerable = 1;

    private const int Rounds = 2;
    private const int Filters = 12;
    private const int Floor = 1_000;

    /// <summary>With far too few particles the variance falls faster than their number rises, so a second round has more.</summary>
    private const int MostGrowth = 8;

    public static Pilot OfGrid { get; } = new(Purpose.GridPilot, Aim: 0.25, Seconds: 0.05, Ceiling: 20_000);

    public static Pilot OfRepeats { get; } = new(Purpose.Pilot, Aim: 0.1, Seconds: 0.25, Ceiling: 100_000);

    /// <param name="isWanted">Whether a region needs the particles.</param>
    /// <param name="known">The trials of the method, and its good point if it has found one.</param>
    public IEnumerable<IPhase> Phases(
        Plan plan,
        string name,
        Func<RegionPlan, bool> isWanted,
        Func<RegionPlan, IReadOnlyList<RegionTally>, (Trials Trials, double[]? Point)> known,
        Func<IEnumerable<TrialMessage>, IMessage> wrap) =>
        Enumerable.Range(0, Rounds).Select(round => new TrialPhase(plan, name, Purpose, round)
        {
            Count = region => plan.Job.Random!.Particles is null && isWanted(region) ? Filters : 0,
            Choose = (region, tallies) => known(region, tallies) is (var trials, { } point) && ParticlesOf(round, trials) is { } particles
                ? TrialPlan.Repeat(particles, point, Filters)
                : null,
            Wrap = wrap,
            UsualParticles = Floor,
        });

    /// <summary>The job's own particles, or else the pilot's choice, in round hundreds.</summary>
    public int Particles(Plan plan, RegionPlan region, Trials trials)
    {
        if (plan.Job.Random!.Particles is { } given)
        {
            return given;
        }

        var wanted = Math.Max(Needed(Tolerable, trials), Math.Min(Needed(Aim, trials), Effort.ParticlesIn(Seconds, region)));
        return 100 * (int)Math.Ceiling(Math.Clamp(wanted, Floor, Ceiling) / 100);
    }

    /// <summary>Whether even the ceiling leaves the loss too noisy.</summary>
    public bool FallsShort(Trials trials) => Needed(Tolerable, trials) > Ceiling;

    private int? ParticlesOf(int round, Trials trials) => round == 0 ? Floor : Needed(Tolerable, trials, round) switch
    {
        <= 2 * Floor => null,
        var needed => (int)Math.Min(needed, MostGrowth * Floor),
    };

    /// <summary>By the latest round. Where no filter has a finite loss, no number of particles will help.</summary>
    private double Needed(double sd, Trials trials, int beforeRound = Rounds)
    {
        var all = trials.Of(Purpose, beforeRound);
        var latest = all.FindAll(trial => trial.Round == all[^1].Round);
        return latest.Exists(trial => double.IsFinite(trial.Loss)) ? Effort.ParticlesFor(sd, latest) : 0;
    }
}
