using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.IteratedFiltering;

/// <summary>
/// A group's profiles, as the waves before some wave left them. A tile is a point. The profiles of the whole group come first, then in a
/// large group those of single members, and the last wave polishes the best fit that they have come across.
/// </summary>
internal sealed class ProfileSchedule
{
    /// <summary>A profile usually takes five or six. The rest are for long ridges, and for beginning again from a better fit.</summary>
    private const int WavesOfProfile = 16;

    public const int PolishWave = 2 * WavesOfProfile;

    /// <summary>The gain in loss, by a profile's smooth, for which the best fit is polished again.</summary>
    private const double WorthPolishing = 0.15;

    private readonly IteratedProblem group;
    private readonly StartSchedule search;
    private readonly int wave;
    private readonly RunMessage? polished;
    private readonly ILookup<int, RunMessage> byAxis;
    private readonly Matrix steps;
    private readonly Dictionary<SearchSpace, Baseline> baselines = [];
    private readonly Dictionary<int, GrowingProfile> profiles = [];

    /// <param name="search">One that has a best fit.</param>
    public ProfileSchedule(IteratedProblem group, StartSchedule search, IEnumerable<RunMessage> runs, int wave)
    {
        this.group = group;
        this.search = search;
        this.wave = wave;
        var earlier = runs.Where(run => run.Wave < wave).ToList();
        polished = earlier.Find(run => run.Wave == PolishWave);
        byAxis = earlier.Where(run => run != polished).ToLookup(run => AxisOf(group, run.Wave, run.Number));
        steps = search.BestSteps;
    }

    /// <summary>The best fit so far. A polish is preferred unless it is clearly worse, since the profiles spoke for it.</summary>
    public RunMessage Best => polished?.Loss <= Origin.Loss + search.Noise ? polished : Origin;

    /// <summary>The best fit from which the whole group's profiles set out.</summary>
    private RunMessage Origin => BaselineOf(group.Whole).Origin;

    public static int Tiles(IteratedProblem group, int wave) => wave switch
    {
        < WavesOfProfile => GrowingProfile.PointsInWave * group.JointAxes,
        < PolishWave => GrowingProfile.PointsInWave * (group.Axes.Length - group.JointAxes),
        _ => Math.Min(1, group.Axes.Length),
    };

    /// <summary>The place among the group's axes of the one that a tile is a point of.</summary>
    public static int AxisOf(IteratedProblem group, int wave, int tile) =>
        (wave < WavesOfProfile ? 0 : group.JointAxes) + tile / GrowingProfile.PointsInWave;

    public static SearchSpace SpaceOf(IteratedProblem group, int wave, int tile) =>
        wave == PolishWave ? group.Whole : group.Axes[AxisOf(group, wave, tile)].Space;

    /// <summary>Roughly how many filters of each member a wave takes, for progress bars. Most are in a profile's first four.</summary>
    public static double FiltersOf(IteratedProblem group, int wave) => wave switch
    {
        < 4 or PolishWave => Tiles(group, wave) * group.Whole.Passes(4),
        >= WavesOfProfile and < WavesOfProfile + 4 => Tiles(group, wave) * group.Whole.Passes(4) / (double)group.Whole.Members,
        _ => 0,
    };

    public GrowingProfile ProfileOf(int number)
    {
        if (profiles.TryGetValue(number, out var known))
        {
            return known;
        }

        var axis = group.Axes[number];
        var baseline = BaselineOf(axis.Space);
        var origin = axis.At([.. baseline.Origin.Point]);
        GrowingProfile.Point Describe(RunMessage run)
        {
            var place = axis.At([.. run.Point]);
            return new(place, [.. run.Point], run.Losses, baseline.LossOf(run)) { Stopped = run.FallsShort ? place.CompareTo(origin) : 0 };
        }

        var runs = byAxis[number].Where(run => run != baseline.Origin && (run.Wave > baseline.Since || number == baseline.Finder));
        GrowingProfile.Point[] points = [Describe(baseline.Origin), .. runs.Select(Describe).Where(point => double.IsFinite(point.Place))];
        var noise = axis.Space == group.Whole ? search.Noise : Math.Max(0.3, search.Noise / Math.Sqrt(group.Whole.Members));
        return profiles[number] = new(axis, points, baseline.Steps, group.Job.Fit.Level, noise);
    }

    public IEnumerable<RunTaskMessage> Tasks(Piece tiles)
    {
        if (wave == PolishWave)
        {
            return BetterPoint() is { } point ? [search.Polish(0, point, Perturbations.Pack(steps))] : [];
        }

        return Enumerable.Range((int)tiles.First, tiles.Count).GroupBy(tile => AxisOf(group, wave, tile)).SelectMany(ofAxis =>
        {
            var goals = IsAtRest(ofAxis.Key) ? [] : ProfileOf(ofAxis.Key).NextGoals();
            return ofAxis.Where(tile => tile % GrowingProfile.PointsInWave < goals.Count)
                .Select(tile => TaskOf(tile, ofAxis.Key, goals[tile % GrowingProfile.PointsInWave]));
        });
    }

    /// <summary>A profile that wanted no point in the last wave wants none in this one, unless a better fit has turned up.</summary>
    private bool IsAtRest(int axis) => wave % WavesOfProfile > 0
        && byAxis[axis].All(run => run.Wave < wave - 1)
        && BaselineOf(group.Axes[axis].Space).Since < wave - 1;

    private RunTaskMessage TaskOf(int tile, int number, double goal)
    {
        var space = group.Axes[number].Space;
        var baseline = BaselineOf(space);
        return new()
        {
            Number = tile,
            Target = number,
            Goal = goal,
            Point = { ProfileOf(number).Predict(goal) },
            Steps = { Perturbations.Pack(baseline.Steps) },
            Passes = space.Size == 1 ? 0 : space.Passes(3),
            Filters = space.Size == 1 ? 6 : 3,
            Particles = search.Particles,
            OthersCentre = { baseline.Others?.Centre ?? [] },
            OthersSkews = { baseline.Others?.Skews ?? [] },
            OthersCovariance = { baseline.Others is { } others ? Perturbations.Pack(others.Covariance) : [] },
        };
    }

    /// <summary>Where the profiles put the best fit, or null if the search has already polished one there.</summary>
    private double[]? BetterPoint()
    {
        static double GainOf(GrowingProfile profile) => profile.Smooth.At(profile.Points[0].Place) - profile.Smooth.Least;

        var keenest = Enumerable.Range(0, group.JointAxes).Select(ProfileOf).MaxBy(GainOf);
        var point = keenest is not null && GainOf(keenest) > WorthPolishing ? keenest.Predict(keenest.Smooth.Best) : [.. Origin.Point];
        foreach (var axis in group.Axes[group.JointAxes..].Where(axis => BaselineOf(axis.Space).Since >= 0))
        {
            var places = group.Whole.Problem.Places[group.MemberOf(axis)];
            foreach (var (own, place) in places.Index().Where(one => one.Item >= group.Whole.Problem.Common))
            {
                point[place] = BaselineOf(axis.Space).Origin.Point[own];
            }
        }

        return point.SequenceEqual(search.Best!.Point) ? null : point;
    }

    /// <summary>Follows a space's waves. Whenever a point clearly beats the best fit, the other profiles begin again from there.</summary>
    private Baseline BaselineOf(SearchSpace space)
    {
        if (baselines.TryGetValue(space, out var known))
        {
            return known;
        }

        var axes = Enumerable.Range(0, group.Axes.Length).Where(axis => group.Axes[axis].Space == space).ToList();
        var baseline = space == group.Whole ? new(search.Best!, steps) : Alone(group.MemberOf(group.Axes[axes[0]]), space);
        foreach (var runs in axes.SelectMany(axis => byAxis[axis]).GroupBy(run => run.Wave).OrderBy(runs => runs.Key))
        {
            var best = runs.MinBy(baseline.LossOf)!;
            if (baseline.LossOf(best) < baseline.LossOf(baseline.Origin) - search.Tolerance)
            {
                baseline = baseline with { Origin = best, Since = best.Wave, Finder = AxisOf(group, best.Wave, best.Number) };
            }
        }

        return baselines[space] = baseline;
    }

    private Baseline Alone(int member, SearchSpace space)
    {
        var origin = Origin;
        var places = group.Whole.Problem.Places[member];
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
    private sealed record Baseline(RunMessage Origin, Matrix Steps)
    {
        /// <summary>The wave in which a profile found it, or -1 if the search did.</summary>
        public int Since { get; init; } = -1;

        /// <summary>That profile's axis.</summary>
        public int Finder { get; init; } = -1;

        /// <summary>Null in the space of the whole group.</summary>
        public OtherMembers? Others { get; init; }

        /// <summary>The least loss of those.</summary>
        public double Offset { get; init; }

        public double LossOf(RunMessage run) => run.Loss + (Others is null ? 0 : Offset + Others.LossAt([.. run.Point]));
    }
}
