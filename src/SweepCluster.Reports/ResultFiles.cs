using SweepCluster.Engine.Results;
using SweepCluster.Reports.Files;
using SweepCluster.Reports.Json;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports;

/// <summary>Turns a result into its output folder. The same result always gives the same bytes.</summary>
public static class ResultFiles
{
    /// <summary>Writes every file, and removes those of an earlier result. Nothing else in the folder is lost.</summary>
    /// <exception cref="IOException">The disk is full, or another process is writing there. An earlier result stays whole.</exception>
    /// <exception cref="UnauthorizedAccessException">The folder may not be written.</exception>
    public static WrittenFiles Write(SweepResult result, string folder)
    {
        using var output = new OutputFolder(folder);
        output.Add(new(ResultJson.FileName, stream => ResultJson.Write(stream, result)));
        foreach (var file in CsvFiles.For(result))
        {
            output.Add(file);
        }

        return output.Commit(last: ResultJson.FileName);
    }

    /// <summary>Loads the code that <see cref="Write"/> needs. Call it on a spare thread while the sweep runs.</summary>
    public static void WarmUp() => _ = CsvWriter.Cell("");
}

/// <summary>Paths inside the output folder, with forward slashes.</summary>
/// <param name="Names">The result's files.</param>
/// <param name="Kept">Where files now are that the user wrote or edited under one of our names.</param>
public sealed record WrittenFiles(IReadOnlyList<string> Names, IReadOnlyList<string> Kept);
