using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Inputs.Results;

namespace SweepCluster.Cli.Comparing;

/// <summary>The forecasts that some back-tests have all scored, with the same region, series, origin, date and outcome.</summary>
internal sealed class CommonForecasts
{
    private readonly FinishedBacktest[] all;

    /// <summary>How many forecasts they all have, but with outcomes that differ.</summary>
    private readonly int revised;

    /// <exception cref="CommandException">They have none in common, or scores of different kinds.</exception>
    public CommonForecasts(FinishedBacktest[] all)
    {
        this.all = all;
        if (Array.Find(all, other => !other.Quantiles.SequenceEqual(all[0].Quantiles)) is { } unlike)
        {
            throw CommandException.BadInput(
                $"{all[0].Folder} and {unlike.Folder} forecast different quantiles, so their scores cannot be compared.");
        }

        // Models call their outputs what they like, so a name counts only where there are several series to tell apart.
        var hasNames = all.Any(one => one.Scores.DistinctBy(row => row.Series).Count() > 1);
        (string, string, double, double) KeyOf(ScoreRow row) => (row.Region, hasNames ? row.Series : "", row.Origin, row.Date);

        var byKey = Array.ConvertAll(all, one => one.Scores.ToLookup(KeyOf));
        var shared = all[0].Scores.Select(KeyOf).Where(key => byKey.All(rows => rows.Contains(key)))
            .Select(key => Array.ConvertAll(byKey, rows => rows[key].First()))
            .ToList();
        var same = shared.FindAll(rows => rows.All(row => row.Outcome == rows[0].Outcome));
        if (same.Count == 0)
        {
            throw CommandException.BadInput(shared.Count == 0
                ? "These back-tests have no scored forecast in common. They need the same regions, series and origins."
                : "These back-tests were scored against different outcomes, so their scores cannot be compared. Give them the same data.");
        }

        revised = shared.Count - same.Count;
        Backtests = [.. all.Select((one, place) => one with { Scores = same.ConvertAll(rows => rows[place]) })];
    }

    /// <summary>Each with only the common forecasts, in one order.</summary>
    public IReadOnlyList<FinishedBacktest> Backtests { get; }

    /// <summary>A sentence about the forecasts that are not among them.</summary>
    public string LeftOut()
    {
        var common = Backtests[0].Scores.Count;
        var counts = all.Where(one => one.Scores.Count > common).Select(one => $"{one.Scores.Count - common:N0} of {one.Folder}").ToList();
        var why = revised > 0 ? $" For {Numbers.Counted(revised, "forecast")}, the outcomes differ." : "";
        return counts.Count == 0 ? "None was left out." : $"Left out: {string.Join(", ", counts)}.{why}";
    }
}
