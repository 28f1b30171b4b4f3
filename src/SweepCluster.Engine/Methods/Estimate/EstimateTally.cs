using Google.Protobuf;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>The starts' losses, the best optima and the latest profiles of one problem.</summary>
/// <param name="problem">Null in a region that is not the first of its group, whose tally stays empty.</param>
internal sealed class EstimateTally(FitProblem? problem) : IMethodTally, IHasEstimate
{
    public const int MostOptima = 12;

    private readonly List<double> firstLosses = [];
    private readonly List<double> laterLosses = [];
    private readonly SortedDictionary<int, ProfileMessage> profiles = [];

    // By target, while the other side is open.
    private readonly SortedDictionary<int, SideMessage> sides = [];

    // The best first. Each phase keeps its own, so that what a phase is told of earlier ones cannot change while it runs.
    private List<OptimumMessage> optima = [];

    /// <summary>Where the starts of the first wave ended.</summary>
    public IReadOnlyList<double> FirstLosses => firstLosses;

    /// <summary>Where all independent starts ended, in rising order after any NaN.</summary>
    public IReadOnlyList<double> StartLosses => [.. firstLosses.Concat(laterLosses).Order()];

    /// <summary>The best first.</summary>
    public IReadOnlyList<OptimumMessage> Optima => optima;

    public OptimumMessage? Best => optima.FirstOrDefault();

    /// <summary>By target.</summary>
    public IReadOnlyDictionary<int, ProfileMessage> Profiles => profiles;

    public double[]? Position => Best?.Position.ToArray();

    public bool RanOutOfSteps => StartLosses.Any(double.IsPositiveInfinity);

    public static OptimumMessage Describe(Fit fit, int round, int wave = 0) =>
        new() { Round = round, Wave = wave, Loss = fit.Loss, Position = { fit.Position }, IsCutShort = fit.IsCutShort };

    /// <summary>Some of the optima, the best first, without those that lie beside a better one.</summary>
    public IEnumerable<OptimumMessage> Distinct(Func<OptimumMessage, bool> isWanted) => optima.Where(isWanted).DistinctBy(Cell.Of);

    public Leader? LeaderOf(RegionPlan region)
    {
        if (problem is null || Best is not { } best)
        {
            return null;
        }

        var values = region.Free.ValuesAt(problem.PositionOf(problem.MemberOf(region), [.. best.Position]));
        AxisValue[] point = [.. region.Free.Parameters.Zip(values, (parameter, value) => new AxisValue(parameter.Name, value))];
        return new(region.Name, problem.Scale.Report(best.Loss), point);
    }

    public Action Read(ByteString bytes)
    {
        var message = EstimateMessage.Parser.Read(bytes.Memory);
        var fits = message.Optima.Concat(message.Improved).All(Fits) && message.Profiles.All(Fits) && message.Sides.All(Fits);
        Messages.Expect(fits, "The results do not fit the estimated parameters.");
        return () => Add(message);
    }

    public IMessage Write() => new EstimateMessage
    {
        FirstLosses = { firstLosses.Order() },
        LaterLosses = { laterLosses.Order() },
        Optima = { optima.Where(optimum => optimum.Round == 0) },
        Profiles = { profiles.Values },
        Improved = { optima.Where(optimum => optimum.Round > 0) },
        Sides = { sides.Values },
    };

    private static int Compare(OptimumMessage a, OptimumMessage b)
    {
        var order = (a.Loss, a.Round, a.Wave).CompareTo((b.Loss, b.Round, b.Wave));
        for (var place = 0; order == 0 && place < a.Position.Count; place++)
        {
            order = a.Position[place].CompareTo(b.Position[place]);
        }

        return order != 0 ? order : a.IsCutShort.CompareTo(b.IsCutShort);
    }

    private static ProfileMessage Join(int target, ProfileMessage low, ProfileMessage high) => new()
    {
        Target = target,
        Values = { low.Values, high.Values },
        Losses = { low.Losses, high.Losses },
        PValues = { low.PValues, high.PValues },
        Ends = { low.Ends.Zip(high.Ends).SelectMany(ends => new[] { ends.First, ends.Second }) },
        Allowed = { low.Allowed, high.Allowed },
    };

    private void Add(SideMessage side)
    {
        if (!sides.Remove(side.Target, out var other))
        {
            sides[side.Target] = side;
        }
        else if (side.Walk is not null && other.Walk is not null)
        {
            profiles[side.Target] = side.IsHigh ? Join(side.Target, other.Walk, side.Walk) : Join(side.Target, side.Walk, other.Walk);
        }
    }

    private void Add(EstimateMessage message)
    {
        firstLosses.AddRange(message.FirstLosses);
        laterLosses.AddRange(message.LaterLosses);

        // Rounds are phases, so a later one's profile arrives later.
        foreach (var profile in message.Profiles)
        {
            profiles[profile.Target] = profile;
        }

        foreach (var side in message.Sides)
        {
            Add(side);
        }

        optima.AddRange(message.Optima.Concat(message.Improved));
        optima.Sort(Compare);
        var byPhase = optima.GroupBy(optimum => (optimum.Round, optimum.Wave));
        optima = [.. byPhase.SelectMany(phase => phase.DistinctBy(Cell.Of).Take(phase.Key.Round == 0 ? MostOptima : 1))];
        optima.Sort(Compare);
    }

    private bool Fits(OptimumMessage optimum) => optimum.Position.Count == problem?.Parameters.Length
        && double.IsFinite(optimum.Loss)
        && optimum.Position.All(one => one is >= 0 and <= 1);

    private bool Fits(ProfileMessage profile) => Fits(profile, profile.Target, sideCount: 2);

    private bool Fits(SideMessage side) => side.Walk is null || Fits(side.Walk, side.Target, sideCount: 1);

    private bool Fits(ProfileMessage profile, int number, int sideCount) => problem is not null
        && problem.Targets.ElementAtOrDefault(number) is { } target
        && profile.Losses.Count == profile.Values.Count
        && profile.PValues.Count == profile.Values.Count
        && profile.Ends.Count == sideCount * (problem.IsLikelihood ? 2 : 1)
        && profile.Ends.All(end => end.Position.Count == problem.PositionsAtEnd(target))
        && profile.Allowed.All(point => point.Position.Count == target.PositionsOfWalk(problem));

    /// <summary>A small box of positions. Optima in the same one count as one.</summary>
    private sealed record Cell(int[] Indices)
    {
        private const int PerRange = 16;

        public static Cell Of(OptimumMessage optimum) => new([.. optimum.Position.Select(one => (int)Math.Round(one * PerRange))]);

        public bool Equals(Cell? other) => other is not null && Indices.SequenceEqual(other.Indices);

        public override int GetHashCode() => Indices.Aggregate(0, HashCode.Combine);
    }
}
