using Google.Protobuf;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Posterior;

internal sealed class RandomWalkTally(RegionPlan region, PosteriorOptions options) : IMethodTally
{
    public SortedDictionary<int, ChainMessage> Chains { get; } = [];

    public Action Read(ByteString bytes)
    {
        var chains = ChainsMessage.Parser.Read(bytes.Memory).Chains;
        var size = region.Free.Under(options.Priors).Parameters.Count;
        bool Fits(ChainMessage chain) => chain.Number >= 0
            && chain.Number < options.Chains
            && chain.Position.Count == size
            && chain.Mean.Count == size
            && chain.Covariance.Count == size * size
            && chain.Samples.Count % (size + 1) == 0;
        Messages.Expect(chains.All(Fits), $"The results do not fit the priors of {region.Name}.");
        return () =>
        {
            foreach (var chain in chains)
            {
                // A chain's rounds are phases, so they arrive in order.
                double[] samples = [.. Chains.GetValueOrDefault(chain.Number)?.Samples ?? [], .. chain.Samples];
                chain.Samples.Clear();
                chain.Samples.AddRange(samples);
                Chains[chain.Number] = chain;
            }
        };
    }

    public IMessage Write() => new ChainsMessage { Chains = { Chains.Values } };
}
