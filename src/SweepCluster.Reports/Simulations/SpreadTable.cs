using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Simulations;

/// <summary>The distribution of each summary in each of a few ensembles, for the page and the terminal.</summary>
internal static class SpreadTable
{
    /// <summary>With more points, a table has one row of means for each.</summary>
    public const int MostPoints = 12;

    public const string NoSummaries = "There is no summary to show. bands.csv has every state and output over time.";

    public static string[] Headings =>
        ["Scenario", "Summary", "Mean", .. RunSpread.Levels.Select(level => level == 0.5 ? "Median" : Words.Percent(level))];

    public static string Note(SimulationResult simulation) => simulation.HasRows()
        ? "The columns after the mean are quantiles of the runs."
        : "A mean has its Monte Carlo standard error after the ±. The columns after it are quantiles of the runs.";

    /// <summary>The table with its note, for the page.</summary>
    public static Markup Of(SimulationResult simulation, List<RunSummary> summaries)
    {
        var rows = Rows(simulation, summaries).Select(row => Array.ConvertAll(row, Markup.Text)).ToList();
        return rows.Count == 0
            ? Markup.Of($"<p>{NoSummaries}</p>")
            : Markup.Join([Html.Table("numbers", Headings, rows), Html.Note(Markup.Text(Note(simulation)))]);
    }

    /// <summary>A point is named on its first row. A summary that only some runs have says how many.</summary>
    public static IEnumerable<string[]> Rows(SimulationResult simulation, List<RunSummary> summaries) =>
        simulation.Ensembles.SelectMany(ensemble => summaries.Where(summary => summary.SpreadIn(ensemble).Runs > 0)
            .Select((summary, i) => Row(ensemble, summary, isFirst: i == 0)));

    /// <summary>The definition of dying out, or how to get one.</summary>
    public static string DyingOut(ModelDefinition model, SimulationResult simulation) => simulation.DyingOut is { TakeOff: var rise }
        ? $"A run has died out if nobody is left in {Markup.Names(simulation.InfectedNames(model)).PlainText} at its end, and has died "
            + $"out early if that number never rose by {Words.Number(rise)}. To change this, set infected_states or take_off in [simulate]."
            + simulation.StopNote()
        : "The equations do not show which states are the infected, as when cases are imported. For the chance of dying out, list them "
            + "as infected_states in [simulate].";

    private static string[] Row(Ensemble ensemble, RunSummary summary, bool isFirst)
    {
        var spread = summary.SpreadIn(ensemble);
        var title = spread.Runs < ensemble.Runs.Count ? $"{summary.Title}, in {Words.Counted(spread.Runs, "run")}" : summary.Title;
        if (summary.IsChance && ensemble.Failed > 0)
        {
            title = $"{summary.Title}, of only the {Words.Counted(spread.Runs, "run")} that did not stop";
        }

        var quantiles = spread.Quantiles.Select(value => summary.IsChance ? "" : summary.Format(value));
        return [isFirst ? ensemble.Name : "", title, summary.FormatMean(spread), .. quantiles];
    }
}
