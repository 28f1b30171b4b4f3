namespace SweepCluster.Engine.Summarising;

/// <summary>Some runs of a scenario that go from row to row together. A run's digits never depend on the others.</summary>
internal interface IRuns
{
    /// <summary>For each run, 0 unless it has stopped or broken a bound. Its values then mean nothing.</summary>
    ReadOnlySpan<double> Statuses { get; }

    /// <summary>Takes them to a later row. They start before row 0.</summary>
    void Advance(int toRow);

    /// <summary>Each run's value of one of the model's series, on the row that they have reached.</summary>
    ReadOnlySpan<double> Values(int series);

    /// <summary>Writes a value for each of <see cref="Summaries.All"/>, once they have reached the last row.</summary>
    void Summarise(int run, Span<double> into);
}
