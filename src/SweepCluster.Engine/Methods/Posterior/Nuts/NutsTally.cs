using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>A region's modes, and in the first region of a group, the round in hand and the chains' draws that still count.</summary>
internal sealed class NutsTally(RegionPlan region, RegionGroup group, PosteriorOptions options) : IMethodTally, IHasEstimate
{
    public SortedDictionary<int, ModeMessage> Modes { get; } = [];

    public RoundMessage? Round { get; private set; }

    public SortedDictionary<int, NutsChainMessage> Chains { get; } = [];

    /// <summary>How many numbers a draw has: see <see cref="NutsChainMessage.Draws"/>.</summary>
    public int DrawLength => Size + group.Regions.Count + 1;

    /// <summary>No optimum is sought.</summary>
    public double[]? Position => null;

    private int Size => field > 0 ? field : field = group.Parameters;

    private int[][] Places => field ??= group.Places();

    public Leader? LeaderOf(RegionPlan member)
    {
        if (Round is not { Leader.Count: > 0 })
        {
            return null;
        }

        var (values, loss) = PartOf(member, Round.Leader).Single();
        AxisValue[] point = [.. member.Free.Parameters.Zip(values, (parameter, value) => new AxisValue(parameter.Name, value))];
        return new(member.Name, member.Scale.Report(loss), point);
    }

    /// <summary>The values of one member's free parameters, and its raw loss, in each of some draws.</summary>
    public IEnumerable<(double[] Values, double Loss)> PartOf(RegionPlan member, IReadOnlyList<double> draws)
    {
        var number = group.Regions.TakeWhile(one => one != member).Count();
        for (var start = 0; start < draws.Count; start += DrawLength)
        {
            yield return (Array.ConvertAll(Places[number], place => draws[start + place]), draws[start + Size + number]);
        }
    }

    public Action Read(ByteString bytes)
    {
        var message = NutsMessage.Parser.Read(bytes.Memory);
        bool Fits(NutsChainMessage chain) => chain is { Number: >= 0, Statistics: not null }
            && chain.Number < options.Chains
            && chain.Draws.Count % DrawLength == 0;
        Messages.Expect(
            message.Modes.All(mode => mode.Values.Count == region.Free.Parameters.Count)
            && message.Chains.All(Fits)
            && (message.Round is null or { IsOver: true } || message.Round.Starts.Count == options.Chains * Size),
            $"The results do not fit the priors of {region.Name}.");
        return () => Add(message);
    }

    public NutsMessage Write() => new() { Modes = { Modes.Values }, Round = Round, Chains = { Chains.Values } };

    IMessage IMethodTally.Write() => Write();

    private void Add(NutsMessage message)
    {
        foreach (var mode in message.Modes)
        {
            Modes[mode.Number] = mode;
        }

        if (message.Round is { } round)
        {
            Begin(round);
        }

        // A chain's rounds are phases, so they arrive in order.
        foreach (var chain in message.Chains)
        {
            chain.Draws.Replace([.. Chains.GetValueOrDefault(chain.Number)?.Draws ?? [], .. chain.Draws]);
            Chains[chain.Number] = chain;
        }
    }

    private void Begin(RoundMessage round)
    {
        Round = round;
        if (round.Kind == RoundKind.Extending)
        {
            foreach (var draws in Chains.Values.Select(chain => chain.Draws))
            {
                draws.Replace(draws.Where((_, i) => i / DrawLength % 2 == 1));
            }
        }
        else if (round.Kind != RoundKind.Done)
        {
            Chains.Clear();
        }
    }
}
