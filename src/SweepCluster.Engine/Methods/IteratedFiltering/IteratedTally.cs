using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>Where every run of one group has ended. All else is worked out from those.</summary>
/// <param name="group">Null in a region that is not the first of its group, whose tally stays empty.</param>
internal sealed class IteratedTally(IteratedProblem? group) : IMethodTally, IHasEstimate, IHasFittedPoints
{
    private readonly SortedDictionary<(int Wave, int Number), RunMessage> searches = [];
    private readonly SortedDictionary<(int Wave, int Number), RunMessage> profiles = [];

    /// <summary>The search so far.</summary>
    public StartSchedule Starts => StartsBefore(StartSchedule.Waves);

    /// <summary>The profiles so far, or null while the search has no fit.</summary>
    public ProfileSchedule? Profiles => group is null ? null : ProfilesBefore(ProfileSchedule.PolishWave + 1);

    /// <summary>The best fit so far, or null while there is none.</summary>
    public RunMessage? Best => Profiles?.Best;

    public double[]? Position => Best is { } best ? group!.Whole.PositionOf([.. best.Point]) : null;

    public StartSchedule StartsBefore(int wave) => new(group!, searches.Values, wave);

    /// <summary>Null if the search has found no fit.</summary>
    public ProfileSchedule? ProfilesBefore(int wave) =>
        Starts is { Best: not null } search ? new(group!, search, profiles.Values, wave) : null;

    public double[]? PointOf(RegionPlan region)
    {
        if (group?.Whole.Size == 0)
        {
            return [];
        }

        return Best is { } best ? ValuesOf(region, best) : null;
    }

    public Leader? LeaderOf(RegionPlan region)
    {
        if (Best is not { } best)
        {
            return null;
        }

        var point = region.Free.Parameters.Zip(ValuesOf(region, best), (parameter, value) => new AxisValue(parameter.Name, value));
        return new(region.Name, best.Loss, [.. point]);
    }

    public IEnumerable<ScoredPoint> ExploredBy(RegionPlan region)
    {
        if (Profiles is not { } schedule)
        {
            return [];
        }

        var member = group!.Whole.Problem.MemberOf(region);
        var onProfiles = group.AxesOf(member).Select(schedule.ProfileOf).SelectMany(profile => profile.Points.Skip(1), (profile, point) =>
            new ScoredPoint(profile.Axis.Space.ValuesOf(profile.Axis.Space.Problem.MemberOf(region), point.Coordinates), point.Loss));
        return Starts.Ends.Select(run => new ScoredPoint(ValuesOf(region, run), run.Loss)).Concat(onProfiles)
            .Where(point => double.IsFinite(point.Loss));
    }

    public Action Read(ByteString bytes)
    {
        var message = IteratedMessage.Parser.Read(bytes.Memory);
        var fits = message.Searches.All(IsOfSearch) && message.Profiles.All(IsOfProfile);
        Messages.Expect(fits, "The results do not fit the estimated parameters.");
        return () =>
        {
            Add(message.Searches, searches);
            Add(message.Profiles, profiles);
        };
    }

    public IMessage Write() => new IteratedMessage { Searches = { searches.Values }, Profiles = { profiles.Values } };

    private static void Add(IEnumerable<RunMessage> runs, SortedDictionary<(int, int), RunMessage> known)
    {
        foreach (var run in runs)
        {
            known[(run.Wave, run.Number)] = run;
        }
    }

    private static bool IsIn(SearchSpace space, RunMessage run) => run.Point.Count == space.Size
        && run.Point.All(place => place is >= 0 and <= 1)
        && run.Losses.Count == space.Members
        && run.Losses.All(loss => loss > double.NegativeInfinity)
        && double.IsFinite(run.UnitVariance);

    private bool IsOfSearch(RunMessage run) => group is not null
        && run is { Wave: >= 0 and < StartSchedule.Waves, Number: >= 0 } && run.Number < group.Starts
        && IsIn(group.Whole, run)
        && run.Steps.Count == Perturbations.PackedLength(group.Whole.Size) && run.Steps.All(double.IsFinite);

    private bool IsOfProfile(RunMessage run) => group is not null
        && run is { Wave: >= 0 and <= ProfileSchedule.PolishWave, Number: >= 0 } && run.Number < ProfileSchedule.Tiles(group, run.Wave)
        && IsIn(ProfileSchedule.SpaceOf(group, run.Wave, run.Number), run);

    private double[] ValuesOf(RegionPlan region, RunMessage run) =>
        group!.Whole.ValuesOf(group.Whole.Problem.MemberOf(region), [.. run.Point]);
}
