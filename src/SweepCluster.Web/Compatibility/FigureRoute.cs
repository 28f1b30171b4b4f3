using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Dashboard;
using SweepCluster.Web.Dashboard;

namespace SweepCluster.Web.Compatibility;

/// <summary>Gives a region's figures, or a simulation's, as the dashboard of releases up to 0.3.0 asks for them.</summary>
internal sealed class FigureRoute(ViewRoutes views, ResultPages pages)
{
    public void Map(IEndpointRouteBuilder routes) => routes.MapGet(
        "dashboard/sweeps/{id}/figures", context => views.AnswerAsync(context, AnswerAsync, FigureJson.Default.FiguresView));

    private static FigureView ViewOf(Figure figure, string prefix) => new(
        figure.Name.StartsWith(prefix, StringComparison.Ordinal) ? figure.Name[prefix.Length..] : figure.Name,
        figure.Title().PlainText,
        figure.Svg.Source,
        figure.Caption.PlainText,
        figure.Columns);

    private async Task<FiguresView> AnswerAsync(HttpContext context)
    {
        if (await views.StatusAsync(context.Id()!) is not { } sweep)
        {
            return new("", IsFinal: true, []);
        }

        var figures = await FiguresAsync(sweep, context.Request.Text("region"));
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(figures.Select(figure => figure.Svg + figure.Caption))));
        var version = Convert.ToHexStringLower(hash, 0, 8);
        return new(version, sweep.State == SweepState.Finished, version == context.Request.Text("known") ? null : figures);
    }

    private async Task<List<FigureView>> FiguresAsync(SweepStatus sweep, string? name)
    {
        var page = await pages.PageAsync(sweep);
        if (page is FinishedPage { Regions: [] } simulation)
        {
            return [.. simulation.Gallery.Figures.Select(figure => ViewOf(figure, ""))];
        }

        var listed = page.Regions.FirstOrDefault(region => region.Name == name);
        return listed is not null && await pages.RegionAsync(sweep, listed) is { Figures: var set }
            ? [.. set.Figures.Select(figure => ViewOf(figure, $"{set.Slug}-"))]
            : [];
    }
}

/// <param name="Version">Changes when the figures do.</param>
/// <param name="IsFinal">They are those of the finished result.</param>
/// <param name="Figures">Null if the page already has this version.</param>
internal sealed record FiguresView(string Version, bool IsFinal, IReadOnlyList<FigureView>? Figures);

/// <param name="Title">Plain text.</param>
/// <param name="Caption">Plain text.</param>
internal sealed record FigureView(string Name, string Title, string Svg, string Caption, int Columns);

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(FiguresView))]
internal sealed partial class FigureJson : JsonSerializerContext;
