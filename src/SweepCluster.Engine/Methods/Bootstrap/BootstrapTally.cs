using Google.Protobuf;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Bootstrap;

internal sealed class BootstrapTally(RegionPlan region, BootstrapOptions options) : IMethodTally
{
    private Minima? replicates;
    private int[]? scores;

    /// <summary>Each replicate's least sum of squares, less the best fit's.</summary>
    public Minima Replicates => replicates ??= new(options.Replicates);

    /// <summary>By profile entry.</summary>
    public int[] PermutationScores => scores ??= new int[region.Grid.Entries];

    public Action Read(ByteString bytes)
    {
        var message = BootstrapMessage.Parser.Read(bytes.Memory);
        var fits = Minima.Fits(message.Replicates, options.Replicates, region.Grid.Combinations)
            && message.FirstPermuted >= 0
            && message.FirstPermuted <= region.Grid.Entries - message.PermutationScores.Count;
        Messages.Expect(fits, $"The results do not fit the grid of {region.Name}.");
        return () => Add(message);
    }

    public IMessage Write() => new BootstrapMessage
    {
        Replicates = replicates?.AllIfAny(),
        PermutationScores = { scores ?? [] },
    };

    private void Add(BootstrapMessage message)
    {
        if (message.Replicates is not null)
        {
            Replicates.Add(message.Replicates);
        }

        for (var i = 0; i < message.PermutationScores.Count; i++)
        {
            PermutationScores[message.FirstPermuted + i] += message.PermutationScores[i];
        }
    }
}
