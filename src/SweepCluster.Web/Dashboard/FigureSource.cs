using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using SweepCluster.Cluster.Hosting;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Dashboard;
using SweepCluster.Reports.Text;
using SweepCluster.Web.Results;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Dashboard;

/// <summary>Draws one region's fit and profiles with the report's code, once for all the pages that show them.</summary>
internal sealed partial class FigureSource(ClusterService service, ResultStore results)
{
    /// <summary>A preview is kept this many times as long as it took to draw, so that pages take little from the workers' cores.</summary>
    private const int RestFactor = 200;

    private readonly SharedCache<string, Sweep> sweeps = new(capacity: 4, TimeSpan.FromMinutes(5));

    private readonly SharedCache<(string Id, string Region, SweepState), Preview> previews =
        new(capacity: 64, preview => TimeSpan.FromSeconds(Math.Clamp(RestFactor * preview.Seconds, 1.9, 5)));

    private readonly SharedCache<(string Id, string? Region), FiguresView> finished = new(capacity: 32, TimeSpan.FromMinutes(5));

    /// <param name="region">Null for a simulation.</param>
    public async Task<FiguresView> GetAsync(SweepStatus sweep, string? region)
    {
        if (sweep.State == SweepState.Finished)
        {
            return await finished.GetAsync((sweep.Id, region), () => DrawFinishedAsync(sweep, region));
        }

        return region is null
            ? ViewOf([], isFinal: false)
            : (await previews.GetAsync((sweep.Id, region, sweep.State), () => DrawPreviewAsync(sweep.Id, region))).View;
    }

    private static FiguresView ViewOf(IReadOnlyList<Figure> figures, bool isFinal)
    {
        List<FigureView> views = [.. figures.Select(ViewOf)];
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(views.Select(view => view.Svg + view.Caption))));
        return new(Convert.ToHexStringLower(hash, 0, 8), isFinal, views);
    }

    private static FigureView ViewOf(Figure figure)
    {
        var title = Markup.Trusted(Title().Match(figure.Svg.Source).Value);
        return new(figure.Name, title.PlainText, figure.Svg.Source, figure.Caption.PlainText, figure.Columns);
    }

    [GeneratedRegex("<title>[^<]*</title>")]
    private static partial Regex Title();

    private async Task<FiguresView> DrawFinishedAsync(SweepStatus sweep, string? region)
    {
        var result = (await results.GetAsync(sweep, CancellationToken.None)).Result;
        return await OwnThread.RunAsync(() => ViewOf(KeyFigures.Of(result, region), isFinal: true));
    }

    private async Task<Preview> DrawPreviewAsync(string id, string region)
    {
        var sweep = await sweeps.GetAsync(id, () => OpenAsync(id));
        var saved = await service.PreviewAsync(id, region);
        if (saved.Length == 0 && await service.StatusAsync(id) is { State: SweepState.Finished } justFinished)
        {
            return new(await GetAsync(justFinished, region), Seconds: 0);
        }

        return await OwnThread.RunAsync(() =>
        {
            var clock = Stopwatch.StartNew();
            var result = sweep.Preview(region, saved);
            var view = ViewOf(result is null ? [] : [.. new PreviewFigures(sweep.Job, result).All()], isFinal: false);
            return new Preview(view, clock.Elapsed.TotalSeconds);
        });
    }

    private async Task<Sweep> OpenAsync(string id)
    {
        var job = await service.JobAsync(id);
        return await OwnThread.RunAsync(() => Sweep.Decode(job));
    }

    private sealed record Preview(FiguresView View, double Seconds);
}
