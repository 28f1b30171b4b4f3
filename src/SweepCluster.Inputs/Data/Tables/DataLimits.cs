namespace SweepCluster.Inputs.Data.Tables;

/// <summary>The largest data file that is read. Each limit is far above real use.</summary>
internal static class DataLimits
{
    /// <summary>A file as it is stored, and again once it is unpacked.</summary>
    public const long FileBytes = 1L << 30;

    /// <summary>The footer of a Parquet file, or any part of a workbook other than a sheet. These are held in memory.</summary>
    public const long PartBytes = 64L << 20;

    public const int ArchiveEntries = 10_000;
    public const int RowLength = 1 << 20;
    public const int Columns = 50_000;

    /// <summary>How deeply XML, JSON and the columns of Parquet are nested.</summary>
    public const int Depth = 64;

    /// <summary>The name of a JSON field, with those of the objects around it.</summary>
    public const int NameLength = 1000;

    /// <summary>A row group of a Parquet file is held in memory.</summary>
    public const long RowGroupCells = 100_000_000;

    public const long RowGroupCharacters = 400_000_000;

    /// <summary>Rows at the top of a table among which its header is sought.</summary>
    public const int HeadRows = 100;

    /// <summary>Series in a file, whether or not they are kept: regions, and the groups that are summed into them.</summary>
    public const int Groups = 200_000;

    /// <summary>Days of all the series that are kept.</summary>
    public const int KeptDays = 20_000_000;

    /// <summary>Different times in a column of numbered times.</summary>
    public const int Times = 1_000_000;

    public static string Size(long bytes) => bytes >= 1 << 30 ? $"{bytes >> 30} GB" : $"{bytes >> 20} MB";
}
