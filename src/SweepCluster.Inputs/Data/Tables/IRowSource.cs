namespace SweepCluster.Inputs.Data.Tables;

/// <summary>Rows that can be streamed any number of times, one stream at a time.</summary>
internal interface IRowSource
{
    /// <summary>What divides the cells of text. A sheet has none.</summary>
    char? Separator { get; }

    /// <summary>The encoding of the text that has been read so far. A sheet has none.</summary>
    string? Encoding { get; }

    /// <summary>How the rows are stored, such as "comma-separated UTF-8 text". It is exact once all have been read.</summary>
    string Description { get; }

    /// <summary>The date whose serial number is 0, if the rows are a workbook's.</summary>
    DateOnly? Epoch { get; }

    /// <summary>Every row that is not blank. Each overwrites the one before.</summary>
    IEnumerable<Row> Rows();
}
