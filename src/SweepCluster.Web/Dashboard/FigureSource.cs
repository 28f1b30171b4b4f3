using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using SweepCluster.Cluster.Service;
using SweepCluster.Reports.Figures;
using SweepCluster.Web.Results;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Dashboard;

/// <summary>Draws one region's fit and profiles with the report's code, once for all the pages that show them.</summary>
internal sealed partial class FigureSource(ResultStore results)
{
    private readonly SharedCache<(string Id, string? Region), FiguresView> finished = new(capacity: 32, TimeSpan.FromMinutes(5));

    /// <param name="region">Null for a simulation.</param>
    public Task<FiguresView> GetAsync(SweepStatus sweep, string? region) => sweep.State == SweepState.Finished
        ? finished.GetAsync((sweep.Id, region), () => DrawFinishedAsync(sweep, region))
        : Task.FromResult(ViewOf([], isFinal: false));

    private static FiguresView ViewOf(IReadOnlyList<Figure> figures, bool isFinal)
    {
        List<FigureView> views = [.. figures.Select(ViewOf)];
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(views.Select(view => view.Svg + view.Caption))));
        return new(Convert.ToHexStringLower(hash, 0, 8), isFinal, views);
    }

    private static FigureView ViewOf(Figure figure)
    {
        var svg = figure.Svg.Source;
        return new(figure.Name, PlainText(Title().Match(svg).Value), svg, PlainText(figure.Caption.Source), figure.Columns);
    }

    /// <summary>The markup is our own, in which every angle bracket of a user's is escaped.</summary>
    private static string PlainText(string markup) => WebUtility.HtmlDecode(Tag().Replace(markup, ""));

    [GeneratedRegex("<title>[^<]*</title>")]
    private static partial Regex Title();

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tag();

    private async Task<FiguresView> DrawFinishedAsync(SweepStatus sweep, string? region)
    {
        var result = (await results.GetAsync(sweep, CancellationToken.None)).Result;
        return await OwnThread.RunAsync(() => ViewOf(KeyFigures.Of(result, region), isFinal: true));
    }
}
