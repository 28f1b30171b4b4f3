using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>Where every climb of one group has ended. All else is worked out from those.</summary>
/// <param name="group">Null in a region that is not the first of its group, whose tally stays empty.</param>
internal sealed class IteratedTally(Group? group) : IMethodTally, IHasEstimate, IHasFittedPoints
{
    private readonly SortedDictionary<(int Wave, int Number), ClimbMessage> searches = [];
    private readonly SortedDictionary<(int Wave, int Number), ClimbMessage> profiles = [];

    /// <summary>The best fit so far, or null while there is none.</summary>
    public ClimbMessage? Best => group is null ? null : SurveyBefore(int.MaxValue)?.Best;

    public double[]? Position => Best is { } best ? group!.Whole.PositionOf([.. best.Point]) : null;

    public Search SearchBefore(int wave) => new(group!, searches.Values, wave);

    /// <summary>Null if the search has found no fit.</summary>
    public Survey? SurveyBefore(int wave) =>
        SearchBefore(Search.Waves) is { Best: not null } search ? new(group!, search, profiles.Values, wave) : null;

    public double[]? PointOf(RegionPlan region) => group?.Whole.Size == 0 ? [] : Best is { } best ? ValuesOf(region, best) : null;

    public Leader? LeaderOf(RegionPlan region) => Best is { } best
        ? new(region.Name, best.Loss, [.. region.Free.Parameters.Zip(ValuesOf(region, best), (one, value) => new AxisValue(one.Name, value))])
        : null;

    public IEnumerable<ScoredPoint> ExploredBy(RegionPlan region)
    {
        if (SurveyBefore(int.MaxValue) is not { } survey)
        {
            return [];
        }

        var member = group!.Whole.Problem.MemberOf(region);
        var onProfiles = group.AxesOf(member).Select(survey.ProfileOf).SelectMany(profile => profile.Points.Skip(1), (profile, point) =>
            new ScoredPoint(profile.Axis.Space.ValuesOf(profile.Axis.Space.Problem.MemberOf(region), point.Coordinates), point.Loss));
        return SearchBefore(Search.Waves).Ends.Select(climb => new ScoredPoint(ValuesOf(region, climb), climb.Loss)).Concat(onProfiles)
            .Where(point => double.IsFinite(point.Loss));
    }

    public Action Read(ByteString bytes)
    {
        var message = IteratedMessage.Parser.Read(bytes.Memory);
        Messages.Expect(message.Searches.All(IsOfSearch) && message.Profiles.All(IsOfSurvey), "The climbs do not fit the estimated parameters.");
        return () =>
        {
            Add(message.Searches, searches);
            Add(message.Profiles, profiles);
        };
    }

    public IMessage Write() => new IteratedMessage { Searches = { searches.Values }, Profiles = { profiles.Values } };

    private static void Add(IEnumerable<ClimbMessage> climbs, SortedDictionary<(int, int), ClimbMessage> known)
    {
        foreach (var climb in climbs)
        {
            known[(climb.Wave, climb.Number)] = climb;
        }
    }

    private static bool IsIn(Space space, ClimbMessage climb) => climb.Point.Count == space.Size
        && climb.Point.All(place => place is >= 0 and <= 1)
        && climb.Losses.Count == space.Members
        && climb.Losses.All(loss => loss > double.NegativeInfinity)
        && double.IsFinite(climb.UnitVariance);

    private bool IsOfSearch(ClimbMessage climb) => group is not null
        && climb is { Wave: >= 0 and < Search.Waves, Number: >= 0 } && climb.Number < group.Starts
        && IsIn(group.Whole, climb)
        && climb.Steps.Count == Steps.PackedLength(group.Whole.Size) && climb.Steps.All(double.IsFinite);

    private bool IsOfSurvey(ClimbMessage climb) => group is not null
        && climb is { Wave: >= 0 and <= Survey.PolishWave, Number: >= 0 } && climb.Number < Survey.Tiles(group, climb.Wave)
        && IsIn(climb.Wave == Survey.PolishWave ? group.Whole : group.Axes[Survey.AxisOf(group, climb.Wave, climb.Number)].Space, climb);

    private double[] ValuesOf(RegionPlan region, ClimbMessage climb) =>
        group!.Whole.ValuesOf(group.Whole.Problem.MemberOf(region), [.. climb.Point]);
}
