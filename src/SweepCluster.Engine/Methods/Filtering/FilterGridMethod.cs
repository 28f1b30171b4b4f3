using Google.Protobuf;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods.Filtering;

/// <summary>
/// Sweeps the filter over every point of the grid. The least of many noisy losses owes much to luck, so the leading points then have a
/// run-off with fresh filters.
/// </summary>
internal sealed class FilterGridMethod(Plan plan) : IMethod
{
    /// <summary>With so many filters, each entrant's loss has half the noise that it had in the grid.</summary>
    public const int RunOffFilters = 4;

    private const int MostEntrants = 8;

    /// <summary>A point whose loss is so far above the least is taken to be worse.</summary>
    private const double RunOffReach = 4;

    public IEnumerable<IPhase> Phases =>
    [
        .. OfGrid,
        new FilterRunPhase(plan, "search", Purpose.RunOff)
        {
            Count = region =>
                FittedParameters.AreOnGrid(plan, region) ? RunOffFilters * (int)Math.Min(MostEntrants, region.Grid.Combinations) : 0,
            Choose = (region, tallies) => RunOff(region, TallyOf(region, tallies)),
            Wrap = runs => new FilterGridMessage { RunOff = { runs } },
        },
    ];

    /// <summary>A forecast weighs all the points, so it needs no winner.</summary>
    public IEnumerable<IPhase> PhasesOfForecast => plan.Regions.Any(region => region.Grid.Axes.Count > 0) ? OfGrid : [];

    private IEnumerable<IPhase> OfGrid =>
    [
        .. Enumerable.Range(0, PilotPoints.Rounds).Select(round => new FilterRunPhase(plan, "pilot", Purpose.PilotPoints, round)
        {
            Count = region => plan.Job.Random!.Particles is null ? PilotPoints.Count(region, round) : 0,
            Choose = (region, tallies) => PilotPoints.Choose(region, TallyOf(region, tallies).Pilot, round),
            Wrap = AsPilot,
            UsualParticles = FilterCost.FewParticles,
        }),
        .. Pilot.OfGrid.Phases(plan, "pilot", region => region.Grid.Axes.Count > 0, KnownToPilot, AsPilot),
        new GridPhase(plan),
    ];

    public IMethodTally Begin(RegionPlan region) => new FilterGridTally(plan.Job, region);

    public long MostSavedBytes(RegionPlan region) => GridScores.MostBytes(region.Grid)
        + (PilotPoints.Rounds * PilotPoints.InARound + Pilot.MostRuns + MostEntrants * RunOffFilters) * FilterRuns.MostBytes(region);

    public void Preview(RegionDraft draft) => draft.TakeGrid();

    public void Conclude(RegionDraft draft)
    {
        var region = draft.Region;
        var tally = draft.Tally.Part<FilterGridTally>();
        draft.TakeGrid();
        draft.Result = draft.Result with { Points = Math.Max(1, tally.Points), Surface = draft.HasFigures ? tally.Scores.Surface() : null };
        if (FittedParameters.AreOnGrid(plan, region))
        {
            draft.Point = tally.Best()!;
            draft.GridPoint = draft.Point;
            GridIntervals.AddTo(draft, tally.Profiles!);
        }

        if (region.Grid.Axes.Count > 0)
        {
            draft.Warnings.AddRange(WarningsOf(region, tally));
        }
    }

    private static FilterGridTally TallyOf(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        tallies[region.Index].Part<FilterGridTally>();

    private static IMessage AsPilot(IEnumerable<FilterRunMessage> runs) => new FilterGridMessage { Pilot = { runs } };

    private static (FilterRuns, double[]?) KnownToPilot(RegionPlan region, IReadOnlyList<RegionTally> tallies) =>
        (TallyOf(region, tallies).Pilot, PilotPoints.Best(TallyOf(region, tallies).Pilot));

    private static IEnumerable<Warning> WarningsOf(RegionPlan region, FilterGridTally tally)
    {
        if (Pilot.OfGrid.FallsShort(tally.Pilot))
        {
            yield return new(
                WarningKind.Filter,
                null,
                $"The grid has the most particles that are chosen for one, {Pilot.OfGrid.Ceiling:N0}, and its losses still scatter by more "
                + "than 1 near its best. Set more particles under [random], or allow for more noise in the model or the loss.");
        }

        if (tally.Scores.FirstFault is var (point, text))
        {
            var values = string.Join(", ", region.Grid.Describe(point).Select(value => $"{value.Parameter} = {value.Value:G6}"));
            yield return new(
                WarningKind.Run,
                null,
                $"At {tally.Scores.Faults:N0} of the grid's {tally.Points:N0} points an argument went out of range, and such particles "
                + $"got no weight. The first is {values}: {text}");
        }
    }

    private FilterRunPlan? RunOff(RegionPlan region, FilterGridTally tally)
    {
        var entrants = tally.Scores.Leaders().Take(MostEntrants).Where(one => one.Loss < tally.Profiles!.Losses[0] + RunOffReach).ToList();
        var points = entrants.SelectMany(one => Enumerable.Repeat(region.FreePointAt(one.Point), RunOffFilters));
        return entrants.Count > 1 ? new(GridPhase.Particles(plan, region, tally), [.. points]) : null;
    }
}
