using System.Security.Cryptography;
using System.Text;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Files;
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
    public static WrittenFiles Write(SweepResult result, string folder)
    {
        using var output = new OutputFolder(folder);
        var gallery = Gallery.Draw(result);
        OutputFile[] files =
        [
            new(ReportPage.FileName, stream => ReportPage.Write(stream, result, gallery)),
            new(ResultJson.FileName, stream => ResultJson.Write(stream, result)),
            .. CsvFiles.For(result),
            .. gallery.Figures.Select(figure => new OutputFile(figure.Path, stream => stream.Write(Encoding.UTF8.GetBytes(figure.Svg.Source)))),
        ];
        Together.Run([.. files.Select(file => (Action)(() => output.Add(file)))]);
        return output.Commit(last: ResultJson.FileName);
    }

    /// <summary>Loads the code that <see cref="Write"/> needs. Call it on a spare thread while the sweep runs.</summary>
    public static void WarmUp()
    {
        var chart = new Chart(Scale.Dates(new(2020, 1, 1), new(2020, 5, 1)), Scale.FromZero([1]));
        double[] xs = [chart.X.From, chart.X.ValueAt(0.5), chart.X.To], ys = [0, 1, 0.5];
        chart.Band(xs, ys, ys, Palette.Pale, "band");
        chart.Boxes(new CellMap([0, 1], [0, 1], [0, 1, 2, 3]).AtMost(1), Palette.Pale, "boxes");
        chart.Dots(xs, ys, Palette.Ink, 2, "dots");
        chart.Line(xs, ys, Pen.Guide, "line");
        var svg = Sheet.Draw(Label.Equation("r0", 1), "", chart);
        Together.Run([() => SHA256.HashData(Encoding.UTF8.GetBytes(svg.Source))]);
    }
}

/// <summary>Paths inside the output folder, with forward slashes.</summary>
/// <param name="Names">The result's files.</param>
/// <param name="Kept">Where files now are that the user wrote or edited under one of our names.</param>
public sealed record WrittenFiles(IReadOnlyList<string> Names, IReadOnlyList<string> Kept);
