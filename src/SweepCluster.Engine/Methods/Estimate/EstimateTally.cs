using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>The starts' losses, the best optima and the latest profiles of one problem.</summary>
/// <param name="problem">Null in a region that is not the first of its group, whose tally stays empty.</param>
internal sealed class EstimateTally(FitProblem? problem) : IMethodTally, IHasEstimate
{
    public const int MostOptima = 12;

    /// <summary>Optima count as one when their positions round to the same multiples of one over this.</summary>
    private const int Cells = 16;

    private readonly List<double> startLosses = [];
    private readonly SortedDictionary<int, ProfileMessage> profiles = [];
    private List<OptimumMessage> optima = [];

    /// <summary>In rising order, after any NaN.</summary>
    public IReadOnlyList<double> StartLosses => startLosses;

    /// <summary>The best first. They are the starts' best distinct ones, and the best that each round of profiles found.</summary>
    public IReadOnlyList<OptimumMessage> Optima => optima;

    /// <summary>By target.</summary>
    public IReadOnlyDictionary<int, ProfileMessage> Profiles => profiles;

    public double[]? Position => optima.Count == 0 ? null : [.. optima[0].Position];

    public bool RanOutOfSteps => startLosses.Exists(double.IsPositiveInfinity);

    public Leader? Leader => Position is { } position
        ? new(problem!.Members[0].Name, problem.Scale.Report(optima[0].Loss), [.. problem.Places[0].Select(place => ValueOf(place, position))])
        : null;

    public static OptimumMessage Describe(Fit fit, int round) =>
        new() { Round = round, Loss = fit.Loss, Position = { fit.Position }, IsCutShort = fit.IsCutShort };

    public Action Read(ByteString bytes)
    {
        var message = EstimateMessage.Parser.Read(bytes.Memory);
        Messages.Expect(message.Optima.Concat(message.Improved).All(Fits) && message.Profiles.All(Fits), "The results do not fit the estimated parameters.");
        return () => Add(message);
    }

    public IMessage Write() => new EstimateMessage
    {
        StartLosses = { startLosses },
        Optima = { optima.Where(optimum => optimum.Round == 0) },
        Profiles = { profiles.Values },
        Improved = { optima.Where(optimum => optimum.Round > 0) },
    };

    private static int Compare(OptimumMessage a, OptimumMessage b)
    {
        var order = (a.Loss, a.Round).CompareTo((b.Loss, b.Round));
        for (var place = 0; order == 0 && place < a.Position.Count; place++)
        {
            order = a.Position[place].CompareTo(b.Position[place]);
        }

        return order != 0 ? order : a.IsCutShort.CompareTo(b.IsCutShort);
    }

    private static string CellOf(OptimumMessage optimum) => string.Concat(optimum.Position.Select(one => (char)Math.Round(one * Cells)));

    private AxisValue ValueOf(int place, double[] position) =>
        new(problem!.Parameters[place].Name, problem.Parameters[place].ValueAt(position[place]));

    private void Add(EstimateMessage message)
    {
        startLosses.AddRange(message.StartLosses);
        startLosses.Sort();

        // Rounds are phases, so a later one's profile arrives later.
        foreach (var profile in message.Profiles)
        {
            profiles[profile.Target] = profile;
        }

        optima.AddRange(message.Optima.Concat(message.Improved));
        optima.Sort(Compare);
        optima = [.. optima.GroupBy(one => one.Round).SelectMany(round => round.DistinctBy(CellOf).Take(round.Key == 0 ? MostOptima : 1))];
        optima.Sort(Compare);
    }

    private bool Fits(OptimumMessage optimum) =>
        optimum.Position.Count == problem?.Parameters.Length && double.IsFinite(optimum.Loss) && optimum.Position.All(one => one is >= 0 and <= 1);

    private bool Fits(ProfileMessage profile) => problem is not null
        && problem.Targets.ElementAtOrDefault(profile.Target) is { } target
        && profile.Losses.Count == profile.Values.Count
        && profile.PValues.Count == profile.Values.Count
        && profile.Ends.Count == (problem.IsLikelihood ? 4 : 2)
        && profile.Ends.All(end => end.Position.Count == (target.IsShared ? problem.Parameters.Length : problem.Places[target.Member].Length));
}
