using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// A group's profiles, as the waves before some wave left them. A tile is a point. The profiles of the whole group come first, then in a
/// large group those of single members, and the last wave polishes the best fit that they have come across.
/// </summary>
internal sealed class Survey
{
    /// <summary>A profile usually takes five or six. The rest are for long ridges, and for beginning again from a better fit.</summary>
    private const int WavesOfProfile = 16;

    public const int PolishWave = 2 * WavesOfProfile;

    /// <summary>The gain in loss, by a profile's smooth, for which the best fit is polished again.</summary>
    private const double WorthPolishing = 0.15;

    private readonly Group group;
    private readonly Search search;
    private readonly int wave;
    private readonly ClimbMessage? polished;
    private readonly ILookup<int, ClimbMessage> byAxis;
    private readonly Matrix steps;
    private readonly Dictionary<Space, Course> courses = [];
    private readonly Dictionary<int, Profile> profiles = [];

    /// <param name="search">One that has a best fit.</param>
    public Survey(Group group, Search search, IEnumerable<ClimbMessage> climbs, int wave = PolishWave + 1)
    {
        this.group = group;
        this.search = search;
        this.wave = wave;
        var earlier = climbs.Where(climb => climb.Wave < wave).ToList();
        polished = earlier.Find(climb => climb.Wave == PolishWave);
        byAxis = earlier.Where(climb => climb != polished).ToLookup(climb => AxisOf(group, climb.Wave, climb.Number));
        steps = search.BestSteps;
    }

    /// <summary>The best fit so far. A polish is preferred unless it is clearly worse, since the profiles spoke for it.</summary>
    public ClimbMessage Best => CourseOf(group.Whole).Origin is var origin && polished?.Loss <= origin.Loss + search.Noise ? polished : origin;

    public static int Tiles(Group group, int wave) => wave == PolishWave ? Math.Min(1, group.Axes.Length)
        : Profile.PointsInWave * (wave < WavesOfProfile ? group.JointAxes : group.Axes.Length - group.JointAxes);

    /// <summary>The place among the group's axes of the one that a tile is a point of.</summary>
    public static int AxisOf(Group group, int wave, int tile) => (wave < WavesOfProfile ? 0 : group.JointAxes) + tile / Profile.PointsInWave;

    /// <summary>Roughly how many filters of each member a wave takes.</summary>
    public static double FiltersOf(Group group, int wave) => wave == PolishWave ? 2 * group.Whole.Passes(4)
        : wave % WavesOfProfile < 5 ? 0.7 * Tiles(group, wave) * group.Whole.Passes(4) / (wave < WavesOfProfile ? 1 : group.Whole.Members)
        : 0;

    public bool HasPoints(int axis) => byAxis.Contains(axis);

    public Profile ProfileOf(int number)
    {
        if (profiles.TryGetValue(number, out var known))
        {
            return known;
        }

        var axis = group.Axes[number];
        var course = CourseOf(axis.Space);
        var origin = axis.At([.. course.Origin.Point]);
        Profile.Point Describe(ClimbMessage climb) => axis.At([.. climb.Point]) is var place
            ? new(place, [.. climb.Point], climb.Losses, course.LossOf(climb)) { Stopped = climb.FallsShort ? place.CompareTo(origin) : 0 }
            : null!;

        var climbs = byAxis[number].Where(climb => climb != course.Origin && (climb.Wave > course.Since || number == course.Finder));
        Profile.Point[] points = [Describe(course.Origin), .. climbs.Select(Describe).Where(point => double.IsFinite(point.Place))];
        var noise = axis.Space == group.Whole ? search.Noise : Math.Max(0.3, search.Noise / Math.Sqrt(group.Whole.Members));
        return profiles[number] = new(axis, points, course.Steps, group.Job.Fit.Level, noise);
    }

    public IEnumerable<OrderMessage> Orders(Piece tiles)
    {
        if (wave == PolishWave)
        {
            return BetterPoint() is { } point ? [search.Polish(0, point, Steps.Pack(steps))] : [];
        }

        return Enumerable.Range((int)tiles.First, tiles.Count).GroupBy(tile => AxisOf(group, wave, tile)).SelectMany(ofAxis =>
        {
            var goals = IsAtRest(ofAxis.Key) ? [] : ProfileOf(ofAxis.Key).NextGoals();
            return ofAxis.Where(tile => tile % Profile.PointsInWave < goals.Count)
                .Select(tile => Order(tile, ofAxis.Key, goals[tile % Profile.PointsInWave]));
        });
    }

    /// <summary>A profile that wanted no point in the last wave wants none in this one, unless a better fit has turned up.</summary>
    private bool IsAtRest(int axis) => wave % WavesOfProfile > 0
        && byAxis[axis].All(climb => climb.Wave < wave - 1)
        && CourseOf(group.Axes[axis].Space).Since < wave - 1;

    private OrderMessage Order(int tile, int number, double goal)
    {
        var space = group.Axes[number].Space;
        var course = CourseOf(space);
        return new()
        {
            Number = tile,
            Target = number,
            Goal = goal,
            Point = { ProfileOf(number).Predict(goal) },
            Steps = { Steps.Pack(course.Steps) },
            Passes = space.Size == 1 ? 0 : space.Passes(3),
            Filters = space.Size == 1 ? 6 : 3,
            Particles = search.Particles,
            OthersCentre = { course.Others?.Centre ?? [] },
            OthersCovariance = { course.Others is { } others ? Steps.Pack(others.Covariance) : [] },
        };
    }

    /// <summary>Where the profiles put the best fit, or null if the search has already polished one there.</summary>
    private double[]? BetterPoint()
    {
        static double GainOf(Profile profile) => profile.Smooth.At(profile.Points[0].Place) - profile.Smooth.Least;

        var origin = CourseOf(group.Whole).Origin;
        var keenest = Enumerable.Range(0, group.JointAxes).Select(ProfileOf).MaxBy(GainOf);
        var point = keenest is not null && GainOf(keenest) > WorthPolishing ? keenest.Predict(keenest.Smooth.Best) : [.. origin.Point];
        foreach (var axis in group.Axes[group.JointAxes..].Where(axis => CourseOf(axis.Space).Since >= 0))
        {
            var places = group.Whole.Problem.Places[group.MemberOf(axis)];
            foreach (var (own, place) in places.Index().Where(one => one.Item >= group.Whole.Problem.Common))
            {
                point[place] = CourseOf(axis.Space).Origin.Point[own];
            }
        }

        return point.SequenceEqual(search.Best!.Point) ? null : point;
    }

    /// <summary>Follows a space's waves. Whenever a point clearly beats the best fit, the other profiles begin again from there.</summary>
    private Course CourseOf(Space space)
    {
        if (courses.TryGetValue(space, out var known))
        {
            return known;
        }

        var axes = Enumerable.Range(0, group.Axes.Length).Where(axis => group.Axes[axis].Space == space).ToList();
        var course = space == group.Whole ? new(search.Best!, steps) : Alone(group.MemberOf(group.Axes[axes[0]]), space);
        foreach (var climbs in axes.SelectMany(axis => byAxis[axis]).GroupBy(climb => climb.Wave).OrderBy(climbs => climbs.Key))
        {
            var best = climbs.MinBy(course.LossOf)!;
            if (course.LossOf(best) < course.LossOf(course.Origin) - search.Tolerance)
            {
                course = course with { Origin = best, Since = best.Wave, Finder = AxisOf(group, best.Wave, best.Number) };
            }
        }

        return courses[space] = course;
    }

    private Course Alone(int member, Space space)
    {
        var (origin, places) = (CourseOf(group.Whole).Origin, group.Whole.Problem.Places[member]);
        var shared = OtherMembers.SharedPlaces(space).Select(own => Array.FindIndex(group.Axes, axis => axis.Place == places[own]));
        var others = OtherMembers.Without(member, space, [.. shared.Select(ProfileOf)], steps);
        var point = Vectors.Pick([.. origin.Point], places);
        return new(new() { Point = { point }, Losses = { origin.Losses[member] } }, steps.Part(places))
        {
            Others = others,
            Offset = origin.Loss - origin.Losses[member] - others.LossAt(point),
        };
    }

    /// <summary>What the profiles of one space have in common.</summary>
    /// <param name="Origin">The best fit, from which they set out.</param>
    private sealed record Course(ClimbMessage Origin, Matrix Steps)
    {
        /// <summary>The wave in which a profile found it, or -1 if the search did.</summary>
        public int Since { get; init; } = -1;

        /// <summary>That profile's axis.</summary>
        public int Finder { get; init; } = -1;

        /// <summary>Null in the space of the whole group.</summary>
        public OtherMembers? Others { get; init; }

        /// <summary>The least loss of those.</summary>
        public double Offset { get; init; }

        public double LossOf(ClimbMessage climb) => climb.Loss + (Others is null ? 0 : Offset + Others.LossAt([.. climb.Point]));
    }
}
