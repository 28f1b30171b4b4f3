using Google.Protobuf;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Wire;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>
/// Adds up each group's blocks along one fixed binary tree: two sums are joined only if they are the halves of a node. So the order of
/// merging changes no digit, and a finished group is one sum, however many runs it had.
/// </summary>
internal sealed class SensitivityTally(RegionPlan scenario, DesignLayout layout) : IMethodTally
{
    private readonly SortedDictionary<(long Group, long First), BlockSums> sums = [];
    private readonly SortedDictionary<(long GridPoint, int Point), SampledRunMessage> sample = [];

    public long Points { get; private set; }

    /// <summary>Of each replicate, once the phase has finished. None for a point of the grid that is ruled out.</summary>
    public BlockSums[] ReplicatesAt(long gridPoint) =>
    [
        .. Enumerable.Range(0, layout.Replicates)
            .Select(replicate => sums.GetValueOrDefault((gridPoint * layout.Replicates + replicate, 0)))
            .OfType<BlockSums>(),
    ];

    /// <summary>The summaries of run A at each of the first points, once the phase has finished.</summary>
    public double[][] SampleAt(long gridPoint) =>
        [.. Enumerable.Range(0, layout.SampleSize).Select(point => sample[(gridPoint, point)].Summaries.ToArray())];

    public Action Read(ByteString bytes)
    {
        var message = DesignMessage.Parser.Read(bytes.Memory);
        Messages.Expect(message.Sums.All(Fits) && message.Sample.All(Fits), $"The results do not fit the design of {scenario.Name}.");
        return () =>
        {
            foreach (var blocks in message.Sums)
            {
                Add(BlockSums.Read(blocks, layout.Inputs));
            }

            foreach (var run in message.Sample)
            {
                Add(run);
            }
        };
    }

    public void Add(BlockSums added)
    {
        Points += added.Runs;
        while (OtherHalfOf(added) is { } other)
        {
            sums.Remove((other.Group, other.First));
            added = other.First < added.First ? other.Join(added) : added.Join(other);
        }

        sums[(added.Group, added.First)] = added;
    }

    public void Add(SampledRunMessage run) => sample[(run.GridPoint, run.Point)] = run;

    public IMessage Write() => new DesignMessage { Sums = { sums.Values.Select(one => one.Write()) }, Sample = { sample.Values } };

    /// <summary>The size of a half of the node whose second half starts at a block, which is the lowest bit of its number.</summary>
    private static long HalfAt(long block) => block & -block;

    /// <summary>The sums that make a node of the tree together with these, if they have come.</summary>
    private BlockSums? OtherHalfOf(BlockSums one)
    {
        var before = sums.GetValueOrDefault((one.Group, one.First - HalfAt(one.First)));
        var after = sums.GetValueOrDefault((one.Group, one.End));
        return AreHalves(before, one) ? before : AreHalves(one, after) ? after : null;
    }

    /// <summary>The group's end may cut the second half short.</summary>
    private bool AreHalves(BlockSums? first, BlockSums? second) => first is not null && second is not null
        && first.End == second.First
        && first.First == second.First - HalfAt(second.First)
        && second.End == Math.Min(second.First + HalfAt(second.First), layout.Blocks.Pieces);

    private bool Fits(BlockSumsMessage m) => m.Group >= 0 && m.Group < layout.GroupsOf(scenario)
        && m.First >= 0 && m.First < m.End && m.End <= layout.Blocks.Pieces
        && m.Failed >= 0 && m.Failed <= m.Runs
        && m.FirstFailed >= 0 && m.FirstFailed < (long)layout.Options.Samples * layout.RunsOfPoint
        && m.Values.Count == layout.Summaries.All.Count * IndexSums.LengthFor(layout.Inputs);

    private bool Fits(SampledRunMessage m) => m.GridPoint >= 0 && m.GridPoint < scenario.Grid.Combinations
        && m.Point >= 0 && m.Point < layout.SampleSize
        && m.Summaries.Count == layout.Summaries.All.Count;
}
