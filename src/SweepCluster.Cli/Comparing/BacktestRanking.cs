using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Scoring;
using SweepCluster.Inputs.Results;

namespace SweepCluster.Cli.Comparing;

/// <summary>Back-tests in the order of their mean scores. Differences are taken forecast by forecast.</summary>
internal sealed class BacktestRanking
{
    private readonly bool isOnLog;
    private readonly FinishedBacktest[] ranked;
    private readonly SamplingError error;

    private BacktestRanking(IReadOnlyList<FinishedBacktest> backtests, bool? isOnLog)
    {
        var forecasts = backtests[0].Scores;
        this.isOnLog = isOnLog ?? Assessment.SuitsLog([.. forecasts.Select(row => row.Outcome)]);
        ranked = [.. backtests.OrderBy(backtest => backtest.Scores.Average(ScoreOf))];
        error = new([.. forecasts.Select(row => (row.Origin, row.Date))]);
    }

    private FinishedBacktest Best => ranked[0];

    /// <param name="isOnLog">Whether the score on the log ranks them. By default it does where it suits the outcomes.</param>
    public static void Print(FinishedBacktest[] backtests, bool? isOnLog)
    {
        var common = new CommonForecasts(backtests);
        var ranking = new BacktestRanking(common.Backtests, isOnLog);
        ranking.Table().Print();
        var scored = Numbers.Counted(ranking.Best.Scores.Count, "scored forecast");
        Output.Note($"They have {scored} in common, from {Numbers.Counted(ranking.error.Origins, "origin")}. {common.LeftOut()}");
        Output.Note(ranking.Verdict());
    }

    private static string Share(double? share) => share is null ? "-" : $"{100 * share:F1} %";

    private double ScoreOf(ScoreRow row) => isOnLog ? row.LogWis : row.Wis;

    private Difference Behind(FinishedBacktest backtest)
    {
        double[] differences = [.. backtest.Scores.Zip(Best.Scores, (own, best) => ScoreOf(own) - ScoreOf(best))];
        return new(differences.Average(), error.Margin(differences));
    }

    private TextTable Table()
    {
        var table = new TextTable("Back-test", "Model", "Log score", "Plain score", "Difference", "50 % held", "95 % held")
        {
            Numeric = [2, 3, 4, 5, 6],
        };
        foreach (var (rank, backtest) in ranked.Index())
        {
            var (mean, margin) = Behind(backtest);
            table.Add(
                backtest.Folder,
                backtest.Model,
                Numbers.Rounded(backtest.Scores.Average(row => row.LogWis), 4),
                Numbers.Rounded(backtest.Scores.Average(row => row.Wis), 4),
                Numbers.Rounded(mean, 3) + (rank > 0 && error.CanTell ? $" ± {Numbers.Rounded(margin, 2)}" : ""),
                Share(backtest.Scores.Average(row => row.Coverage50)),
                Share(backtest.Scores.Average(row => row.Coverage95)));
        }

        return table;
    }

    private string Verdict()
    {
        var lead = $"{Best.Folder} has the lowest {(isOnLog ? "log" : "plain")} score.";
        if (!error.CanTell)
        {
            return $"{lead} There are too few origins to tell whether that is chance.";
        }

        var close = ranked.Skip(1).Where(other => !Behind(other).IsClear).Select(other => other.Folder).ToList();
        var verdict = close.Count == 0
            ? "It forecast clearly better than any other."
            : $"These origins cannot tell it from {string.Join(" or ", close)}.";
        return $"{lead} {verdict} Each difference from it has its 95 % margin.";
    }

    /// <summary>By how much a mean score is above the best one, and half the width of the 95 % interval of that.</summary>
    private sealed record Difference(double Mean, double Margin)
    {
        public bool IsClear => Mean > Margin;
    }
}
