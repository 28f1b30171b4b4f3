namespace SweepCluster.Engine.Summarising;

/// <summary>Several batches of runs as one, so that more runs go from row to row together than one simulator has lanes.</summary>
/// <param name="batches">No two may share a simulator.</param>
internal sealed class JoinedRuns(IReadOnlyList<IRuns> batches) : IRuns
{
    private readonly double[] statuses = new double[batches.Sum(batch => batch.Statuses.Length)];
    private readonly double[] values = new double[batches.Sum(batch => batch.Statuses.Length)];

    public ReadOnlySpan<double> Statuses => Join(batch => batch.Statuses, statuses);

    public void Advance(int toRow)
    {
        foreach (var batch in batches)
        {
            batch.Advance(toRow);
        }
    }

    /// <summary>They hold until the next call.</summary>
    public ReadOnlySpan<double> Values(int series) => Join(batch => batch.Values(series), values);

    public void Summarise(int run, Span<double> into)
    {
        var batch = 0;
        for (; run >= batches[batch].Statuses.Length; batch++)
        {
            run -= batches[batch].Statuses.Length;
        }

        batches[batch].Summarise(run, into);
    }

    private double[] Join(Func<IRuns, ReadOnlySpan<double>> part, double[] all)
    {
        var next = 0;
        foreach (var batch in batches)
        {
            var own = part(batch);
            own.CopyTo(all.AsSpan(next));
            next += own.Length;
        }

        return all;
    }
}
