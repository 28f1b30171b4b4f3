using System.Security.Cryptography;
using System.Text;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Json;
using SweepCluster.Reports.Page;
using SweepCluster.Reports.Tables;

namespace SweepCluster.Reports;

/// <summary>Turns a result into its output folder. The same result always gives the same bytes.</summary>
public static class ResultFiles
{
    /// <summary>Writes every file, and removes those of an earlier result. Nothing else in the folder is lost.</summary>
    /// <exception cref="IOException">The disk is full, or another process is writing there. An earlier result stays whole.</exception>
    /// <exception cref="UnauthorizedAccessException">The folder may not be written.</exception>
    public static WrittenFiles Write(SweepResult result, string folder) => Write(result.ToReport(), folder);

    /// <summary>
    /// Most of a first small fit and its files goes on loading and compiling code. This does that ahead, with no file.
    /// Call it on a spare thread while the sweep runs.
    /// </summary>
    public static void WarmUp()
    {
        foreach (var file in Files(WarmUpJob.Run().ToReport()))
        {
            file.Write(Stream.Null);
        }

        SHA256.HashData(Stream.Null);
    }

    internal static WrittenFiles Write(Report report, string folder)
    {
        using var output = new OutputFolder(folder);
        var files = Files(report);
        Threads.For(files.Count, report.Threads, i => output.Add(files[i]));
        return output.Commit(last: ResultJson.FileName);
    }

    /// <summary>Draws the figures, and gives every file ready to be written any number of times.</summary>
    internal static List<OutputFile> Files(Report report) => Files(report, report.DrawFigures());

    internal static List<OutputFile> Files(Report report, Gallery gallery) =>
    [
        new(ReportPage.FileName, stream => ReportPage.Write(stream, report, gallery)),
        new(ResultJson.FileName, stream => ResultJson.Write(stream, report)),
        .. CsvFiles.For(report),
        .. gallery.Figures.Select(figure => new OutputFile(figure.Path, stream => stream.Write(Encoding.UTF8.GetBytes(figure.Svg.Source)))),
    ];
}
