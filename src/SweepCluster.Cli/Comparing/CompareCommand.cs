using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cli.Terminal;
using SweepCluster.Inputs.Results;

namespace SweepCluster.Cli.Comparing;

internal static class CompareCommand
{
    private const string ByLeaveOneOut = "leave-one-out";
    private const string ByAic = "aic";
    private const string ByLogWis = "log-wis";
    private const string ByWis = "wis";

    /// <summary>The losses that give a density, where the others give the chance of a whole number.</summary>
    private static readonly string[] Densities = ["normal", "log_normal"];

    public static Command Create()
    {
        var folders = new Argument<string[]>("DIR") { Description = "The results folders of two fits or more.", Arity = new(1, 1_000) };
        var by = new Option<string>("--by")
        {
            Description = "The score. By default log-wis for back-tests, leave-one-out if every fit has it, and else AIC.",
        };
        by.AcceptOnlyFromAmong(ByLeaveOneOut, ByAic, ByLogWis, ByWis);
        var command = new Command("compare", "Set finished fits or back-tests of the same data side by side, best first.") { folders, by };
        command.SetAction(parsed => Compare(parsed.GetRequiredValue(folders), parsed.GetValue(by)));
        return command;
    }

    private static void Compare(string[] folders, string? by)
    {
        if (folders.Length < 2)
        {
            throw CommandException.BadInput("Name the results folders of two fits or more.");
        }

        if (by is ByLogWis or ByWis || (by is null && AreBacktests(folders)))
        {
            BacktestRanking.Print(Array.ConvertAll(folders, FinishedBacktest.Read), isOnLog: by is null ? null : by == ByLogWis);
        }
        else
        {
            CompareFits(Array.ConvertAll(folders, FinishedFit.Read), by);
        }
    }

    private static bool AreBacktests(string[] folders)
    {
        var byKind = folders.ToLookup(FinishedBacktest.IsIn);
        if (byKind.Count > 1)
        {
            throw CommandException.BadInput(
                $"{byKind[true].First()} is a back-test and {byKind[false].First()} is not, so they have no forecast score in common. Give "
                + $"them the same origins, or compare their fits with --by {ByAic} or --by {ByLeaveOneOut}.");
        }

        return byKind.Contains(true);
    }

    private static void CompareFits(FinishedFit[] fits, string? by)
    {
        foreach (var other in fits.Skip(1))
        {
            RequireSameData(fits[0], other);
        }

        if (Choose(fits, by) == ByAic)
        {
            AicRanking.Print(fits);
        }
        else
        {
            LeaveOneOutRanking.Print(fits);
        }

        Caution(fits);
    }

    private static string Choose(FinishedFit[] fits, string? asked)
    {
        var unscored = Array.Find(fits, fit => fit.LeaveOneOut is null);
        var withoutAic = Array.Find(fits, fit => fit.Aic is null);
        var noScore = $"{unscored?.Folder} has no leave-one-out score, which needs a posterior";
        var noAic = $"{withoutAic?.Folder} has no AIC, which needs a maximum-likelihood estimate";
        return (asked, unscored, withoutAic) switch
        {
            (null or ByLeaveOneOut, null, _) => ByLeaveOneOut,
            (null or ByAic, _, null) => ByAic,
            (ByLeaveOneOut, _, _) => throw CommandException.BadInput($"{noScore}."),
            (ByAic, _, _) => throw CommandException.BadInput($"{noAic}."),
            _ => throw CommandException.BadInput($"{noScore}, and {noAic}. Fit them all with priors, or all without."),
        };
    }

    private static void RequireSameData(FinishedFit first, FinishedFit other)
    {
        static string Describe(FittedObservation? one) => one is null ? "no more" : $"{one.Value} at {one.Date} in {one.Region}";

        var same = first.Observations.Zip(other.Observations, (a, b) => a.IsSameAs(b)).TakeWhile(isSame => isSame).Count();
        if (same < Math.Max(first.Observations.Count, other.Observations.Count))
        {
            var counts = first.Observations.Count == other.Observations.Count
                ? ""
                : $" The first has {Numbers.Counted(first.Observations.Count, "observation")} "
                    + $"and the second {other.Observations.Count:N0}.";
            throw CommandException.BadInput(
                $"{first.Folder} and {other.Folder} were fitted to different data, so their scores cannot be compared.{counts} Where the "
                + $"first has {Describe(first.Observations.ElementAtOrDefault(same))}, the second has "
                + $"{Describe(other.Observations.ElementAtOrDefault(same))}.");
        }
    }

    private static void Caution(FinishedFit[] fits)
    {
        if (fits.DistinctBy(fit => (fit.Losses.Overlaps(Densities), fit.Losses.IsSubsetOf(Densities))).Count() > 1)
        {
            Output.Warning(
                "Some of these fits give a count a density, and others a chance. The two agree only where the counts' errors are well "
                + "above 1. For small counts, use the rounded-normal loss in place of the normal one.");
        }

        foreach (var fit in fits.Where(fit => fit.Warnings > 0))
        {
            Output.Warning($"{fit.Folder} has {Numbers.Counted(fit.Warnings, "warning")}. Read its report before you rely on its score.");
        }
    }
}
