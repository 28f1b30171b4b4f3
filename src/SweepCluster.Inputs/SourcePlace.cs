namespace SweepCluster.Inputs;

/// <summary>A place in a file. Lines and columns count from 1; in a table they are the row and the cell.</summary>
public sealed record SourcePlace(string File, int? Line = null, int? Column = null)
{
    public override string ToString() => (Line, Column) switch
    {
        (null, _) => File,
        (_, null) => $"{File}:{Line}",
        _ => $"{File}:{Line}:{Column}",
    };
}
