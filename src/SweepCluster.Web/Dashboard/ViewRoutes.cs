using System.Diagnostics;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Reports.Text;
using SweepCluster.Web.Results;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Dashboard;

/// <summary>
/// Answers what open dashboards ask each second. They share the answers of the cluster, and each gets only the rows that it shows,
/// so neither the number of pages nor the number of sweeps and regions adds much.
/// </summary>
internal sealed class ViewRoutes(ISweepService service, ResultPages pages, FileLinks links)
{
    private const int UsualSweeps = 25;
    private const int Leaders = 8;

    /// <summary>A little less than the time between a page's questions, so that a page on its own always gets news.</summary>
    private static readonly TimeSpan Freshness = TimeSpan.FromMilliseconds(900);

    private readonly SharedCache<bool, ClusterState> cluster = new(capacity: 1, Freshness);
    private readonly SharedCache<string, SweepStatus?> sweeps = new(capacity: 64, Freshness);
    private long lastAsked;

    /// <summary>How long it is since any page asked anything, or null if none ever has.</summary>
    public TimeSpan? SinceLastAsked => Volatile.Read(ref lastAsked) is > 0 and var asked ? Stopwatch.GetElapsedTime(asked) : null;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("dashboard/overview", context => AnswerAsync(context, OverviewAsync, ViewJson.Default.OverviewView));
        routes.MapGet("dashboard/sweeps/{id}", context => AnswerAsync(context, SweepAsync, ViewJson.Default.SweepView));
        routes.MapGet("dashboard/sweeps/{id}/result", context => AnswerAsync(context, ResultAsync, ViewJson.Default.ResultView));
    }

    public async Task AnswerAsync<T>(HttpContext context, Func<HttpContext, Task<T>> view, JsonTypeInfo<T> type)
    {
        Volatile.Write(ref lastAsked, Stopwatch.GetTimestamp());

        // A page that has just changed something must not be shown the state from before.
        if (context.Request.Query("fresh", false, "true or false"))
        {
            cluster.Clear();
            sweeps.Clear();
        }

        var answer = await view(context).WaitAsync(context.RequestAborted);
        await context.Response.WriteAsJsonAsync(answer, type, cancellationToken: context.RequestAborted);
    }

    public Task<SweepStatus?> StatusAsync(string id) => sweeps.GetAsync(id, async () =>
    {
        try
        {
            return await service.StatusAsync(id);
        }
        catch (SweepServiceException missing) when (missing.Error is SweepError.NotFound or SweepError.Invalid)
        {
            return null;
        }
    });

    private static string StateOf(SweepStatus sweep) => sweep.State.ToString().ToLowerInvariant();

    private static bool Has(string? text, string word) => text?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;

    private static bool Mentions(SweepStatus sweep, string word) => Has(sweep.Name, word) || Has(sweep.Owner, word)
        || Has(sweep.Model, word) || sweep.Id.StartsWith(word, StringComparison.OrdinalIgnoreCase);

    private async Task<OverviewView> OverviewAsync(HttpContext context)
    {
        var words = (context.Request.Text("search") ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var filter = new SweepFilter(Name: null, Owner: null, SweepFilter.ParseStates(context.Request.Text("state")));
        var limit = context.Request.Query("limit", UsualSweeps, "a whole number");
        var state = await cluster.GetAsync(true, ReadClusterAsync);
        var matching = state.Sweeps.Where(sweep => filter.Admits(sweep) && words.All(word => Mentions(sweep, word))).ToList();
        return new(
            [.. matching.Take(limit)],
            matching.Count,
            state.Sweeps.CountBy(StateOf).ToDictionary(),
            state.Nodes,
            state.Sweeps.Where(sweep => !sweep.HasEnded).ToDictionary(sweep => sweep.Id, sweep => sweep.Name));
    }

    private async Task<ClusterState> ReadClusterAsync()
    {
        var nodes = service.NodesAsync();
        var listed = await service.ListAsync();
        return new([.. listed.OrderBy(sweep => sweep.HasEnded).ThenByDescending(sweep => sweep.Submitted)], await nodes);
    }

    private async Task<SweepView> SweepAsync(HttpContext context)
    {
        var search = context.Request.Text("search") ?? "";
        if (await StatusAsync(context.Id()!) is not { } sweep)
        {
            return new(null, 0, 0, null);
        }

        pages.Keep(sweep);
        var matching = sweep.Leaders.Where(leader => Has(leader.Region, search)).ToList();
        var files = sweep.State == SweepState.Finished ? links.FolderOf(sweep.Id) : null;
        return new(sweep with { Leaders = [.. matching.Take(Leaders)] }, matching.Count, sweep.Leaders.Count, files);
    }

    private async Task<ResultView> ResultAsync(HttpContext context)
    {
        if (await StatusAsync(context.Id()!) is not { } sweep)
        {
            return new(IsFinal: false, 0, []);
        }

        var known = (context.Request.Text("known") ?? "").Split(',');
        var query = RegionQuery.Of(sweep.Id, context.Request);
        var page = await pages.PageAsync(sweep);
        var list = new RegionList(page, query);
        var region = list.Chosen is { } chosen ? await pages.RegionAsync(sweep, chosen) : null;
        PartView[] parts =
        [
            PartView.Of("opening", page.Opening, known),
            PartView.Of("region-links", list.Controls(), known),
            PartView.Of("region-list", list.Tables(), known),
            PartView.Of("region", region?.Section ?? Markup.Empty, known),

            // What a search has found is not followed by figures of the regions that it has left out.
            PartView.Of("closing", query.Search.Length == 0 || page.Regions.Count == 0 ? page.Closing : Markup.Empty, known),
        ];
        return new(sweep.State == SweepState.Finished, page.Regions.Count, parts);
    }

    private sealed record ClusterState(IReadOnlyList<SweepStatus> Sweeps, IReadOnlyList<NodeStatus> Nodes);
}
