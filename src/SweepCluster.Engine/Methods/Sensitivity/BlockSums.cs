namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>All that is kept of one group's blocks from <paramref name="First"/> up to, and without, <paramref name="End"/>.</summary>
/// <param name="Quantities">One for each summary.</param>
internal sealed record BlockSums(long Group, long First, long End, IndexSums[] Quantities)
{
    public long Runs { get; init; }

    /// <summary>The runs that lack a summary which they should have.</summary>
    public long Failed { get; init; }

    /// <summary>The least id of those, or the greatest number if there are none.</summary>
    public long FirstFailed { get; init; }

    public static BlockSums Read(BlockSumsMessage m, int inputs) =>
        new(m.Group, m.First, m.End, [.. m.Values.Chunk(IndexSums.LengthFor(inputs)).Select(values => new IndexSums(values))])
        {
            Runs = m.Runs,
            Failed = m.Failed,
            FirstFailed = m.Failed > 0 ? m.FirstFailed : long.MaxValue,
        };

    /// <summary>Adds the blocks that follow. It uses up these sums.</summary>
    public BlockSums Join(BlockSums next)
    {
        foreach (var (sums, added) in Quantities.Zip(next.Quantities))
        {
            sums.Add(added);
        }

        return this with
        {
            End = next.End,
            Runs = Runs + next.Runs,
            Failed = Failed + next.Failed,
            FirstFailed = Math.Min(FirstFailed, next.FirstFailed),
        };
    }

    public BlockSumsMessage Write() => new()
    {
        Group = Group,
        First = First,
        End = End,
        Runs = Runs,
        Failed = Failed,
        FirstFailed = Failed > 0 ? FirstFailed : 0,
        Values = { Quantities.SelectMany(sums => sums.Values) },
    };
}
