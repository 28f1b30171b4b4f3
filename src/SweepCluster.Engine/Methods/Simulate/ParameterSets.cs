namespace SweepCluster.Engine.Jobs;

/// <summary>A table of parameters' values. A simulation runs each row in every scenario, at every point of its grid.</summary>
/// <param name="Columns">Each has a value for every row. A scenario's own setting takes the place of one.</param>
public sealed record ParameterSets(IReadOnlyList<Setting> Columns)
{
    /// <summary>Rows times columns.</summary>
    public const int MostValues = 10_000_000;

    public int Rows => Columns[0].Values.Count;

    /// <summary>The number by which each row is known. With none they count from 1.</summary>
    public IReadOnlyList<int> Numbers { get; init; } = [];

    /// <summary>One for each row, or none.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    internal TableRow this[int index] => new(index, Numbers.Count > 0 ? Numbers[index] : index + 1, Labels.ElementAtOrDefault(index));

    /// <param name="row">From 0, if the fault is one row's.</param>
    internal static JobPlace PlaceOf(string? column = null, int? row = null) => new(JobPart.Simulation, column, "table") { Index = row };
}

/// <summary>A row of <see cref="ParameterSets"/>.</summary>
/// <param name="Index">Its place among each column's values.</param>
public sealed record TableRow(int Index, int Number, string? Label)
{
    /// <summary>Such as <c>row 7</c>, or <c>row 7 (mild)</c>.</summary>
    internal string Name => string.IsNullOrEmpty(Label) ? $"row {Number}" : $"row {Number} ({Label})";
}
