using System.Globalization;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Dashboard;

/// <summary>Each region's best point so far in a sweep that has not finished, named so that nobody takes it for the result.</summary>
internal sealed class PreviewPage : IResultPage
{
    private readonly Job job;
    private readonly bool hasStopped;
    private readonly Dictionary<string, Region> regions;
    private readonly Dictionary<string, Leader> leaders;

    /// <summary>The regions with an axis. Their leaders are grid points, even after the optimiser has found better.</summary>
    private readonly HashSet<string> onGrid;

    /// <param name="hasStopped">Whether the sweep was cancelled or has failed.</param>
    public PreviewPage(Sweep sweep, IEnumerable<Leader> leaders, bool hasStopped)
    {
        job = sweep.Job;
        this.hasStopped = hasStopped;
        this.leaders = leaders.Where(leader => double.IsFinite(leader.Loss)).ToDictionary(leader => leader.Region);
        regions = job.Regions.ToDictionary(region => region.Name);
        onGrid = [.. sweep.Grids.Where(grid => grid.Axes.Count > 0).Select(grid => grid.Name)];
        Regions = [.. job.Regions.Select(region => Listed(region.Name)), .. job.Skipped.Select(ListedRegion.Of)];
    }

    public Markup Opening
    {
        get
        {
            var title = job.IsBayesian ? "Where a chain stands" : onGrid.Count > 0 ? "Best grid point so far" : "Best fit so far";
            var outlook = hasStopped
                ? "The sweep stopped before it had one."
                : "The estimates and findings take its place when the sweep has finished.";
            return regions.Count == 0
                ? Markup.Empty
                : Markup.Of($"<h2>{title}</h2><p class=\"about\"><strong>This is not the result.</strong> {outlook}</p>");
        }
    }

    public IReadOnlyList<ListedRegion> Regions { get; }

    public Markup Closing => Markup.Empty;

    public Markup Table(IEnumerable<string> names, Func<string, Markup> link)
    {
        var listed = names.Select(name => leaders[name]).ToList();
        var all = leaders.Values.SelectMany(leader => leader.Parameters).Select(value => value.Parameter).Distinct().ToList();
        var columns = all.Take(FitSummary.MostColumns).ToList();
        var table = Html.Table("numbers", ["Region", Words.Capital(job.LossName()), .. columns], listed.Select(Row));
        string?[] notes =
        [
            listed.Exists(IsOnGrid) && (!job.IsRandom || job.Estimate.Count > 0)
                ? "The optimiser goes on from a grid's best point, so the estimate may lie elsewhere."
                : null,
            job.IsRandom ? "These losses are noisy. Fresh particle filters will give the reported ones." : null,
            listed.Exists(IsOnGrid) && job.Estimate.Count > 0 ? "On the grid, the estimated parameters keep their starting values." : null,
            job.IsBayesian ? "Each region shows one point of a chain that is warming up, and not a median." : null,
            listed.Exists(IsOptimised) ? "A region with no grid shows the optimiser's best fit so far." : null,
            listed.Exists(IsOptimised) && regions.Count > 1 && job.Estimate.Any(parameter => parameter.Shared)
                ? "Regions that share parameters show the loss of them all."
                : null,
            columns.Count < all.Count ? $"These are {Words.Number(columns.Count)} of the {Words.Number(all.Count)} parameters." : null,
        ];
        return Markup.Join([table, Html.Note(Markup.Text(string.Join(' ', notes.OfType<string>())))]);

        Markup[] Row(Leader leader) =>
            [link(leader.Region), Markup.Text(job.LossText(leader.Loss)), .. columns.Select(column => Cell(leader, column))];
    }

    private bool IsOnGrid(Leader leader) => onGrid.Contains(leader.Region);

    private bool IsOptimised(Leader leader) => !job.IsBayesian && !IsOnGrid(leader) && leader.Parameters.Count > 0;

    private ListedRegion Listed(string name) => name switch
    {
        _ when leaders.ContainsKey(name) => new(name, Standing.Fitted),
        _ when hasStopped => new(name, Standing.Skipped, "The sweep stopped, and holds no fit of this region."),
        _ when job.IsBayesian => new(name, Standing.Waiting, "The chains have not yet started."),
        _ when onGrid.Contains(name) => new(name, Standing.Waiting, "The search has not yet tried a point that gives it a fit."),
        _ => new(name, Standing.Waiting, "No start of the optimiser has given it a fit yet."),
    };

    /// <summary>A leader has what its region sweeps or estimates. Other values come from the region, the spec or the model.</summary>
    private Markup Cell(Leader leader, string name)
    {
        if (leader.Parameters.ValueOf(name) is var value and not double.NaN)
        {
            return Markup.Text(Words.Number(value));
        }

        var region = regions[leader.Region];
        if (region.Formulas.FirstOrDefault(change => change.Parameter == name) is { } own)
        {
            return Formula(own.Formula);
        }

        if (region.Settings.Concat(job.Grid).FirstOrDefault(setting => setting.Parameter == name) is { } given)
        {
            return FitSummary.FixedValue(given.Values[0]);
        }

        return job.Estimate.Any(parameter => parameter.Parameter == name)
            ? Markup.Of($"{Words.Missing}<small>estimated</small>")
            : Formula(job.Model.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Default ?? Words.Missing);
    }

    private static Markup Formula(string formula) => double.TryParse(formula, CultureInfo.InvariantCulture, out var value)
        ? FitSummary.FixedValue(value)
        : Markup.Of($"{Markup.Code(formula)}<small>formula</small>");
}
