using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Results;

namespace SweepCluster.Cli.Comparing;

/// <summary>Fits in the order of their leave-one-out scores. Differences are taken observation by observation.</summary>
internal static class LeaveOneOutRanking
{
    /// <summary>Below this a difference is slight, and its standard error is unreliable.</summary>
    private const double Slight = 4;

    public static void Print(IEnumerable<FinishedFit> fits)
    {
        FinishedFit[] ranked = [.. fits.OrderByDescending(fit => fit.Observations.Sum(one => one.Score))];
        var best = ranked[0];
        Sum Behind(FinishedFit fit) => Sum.Of(fit.Observations.Zip(best.Observations, (own, other) => own.Score - other.Score));

        var table = new TextTable("Fit", "Model", "Leave-one-out", "Difference", "Effective parameters", "Unreliable")
        {
            Numeric = [2, 3, 4, 5],
        };
        foreach (var (rank, fit) in ranked.Index())
        {
            table.Add(
                fit.Folder,
                fit.Model,
                $"{Sum.Of(fit.Observations.Select(one => one.Score))}",
                rank == 0 ? "0" : $"{Behind(fit)}",
                $"{fit.LeaveOneOut!.EffectiveParameters:F1}",
                $"{fit.LeaveOneOut.Unreliable:N0}");
        }

        table.Print();
        var close = ranked.Skip(1).Where(fit => !Behind(fit).IsClear).Select(fit => fit.Folder).ToList();
        Output.Note($"{best.Folder} has the highest score. " + (close.Count == 0
            ? "It predicts clearly better than any other."
            : $"The data cannot tell it from {string.Join(" or ", close)}."));
        if (ranked.Any(fit => fit.LeaveOneOut!.Unreliable > 0))
        {
            Output.Warning("A score with unreliable observations may be too high. In leave-one-out.csv they have the highest pareto_k.");
        }
    }

    /// <summary>A sum over the observations, with its standard error.</summary>
    private sealed record Sum(double Value, double Error)
    {
        public bool IsClear => Math.Abs(Value) > Math.Max(Slight, 2 * Error);

        public static Sum Of(IEnumerable<double> terms) => new(terms.Sum(), LeaveOneOutTotal.ErrorOfSum([.. terms]));

        public override string ToString() => double.IsNaN(Error) ? $"{Value:F1}" : $"{Value:F1} ± {Error:F1}";
    }
}
