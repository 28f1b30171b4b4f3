using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;

namespace SweepCluster.Cli.Summaries;

/// <summary>Says each kind of warning once, in the words of the first region that has it, so that none is lost in a flood.</summary>
internal static class WarningDigest
{
    private const int MostWarnings = 12;
    private const int MostNames = 5;

    public static IEnumerable<string> Of(SweepResult result)
    {
        var skipped = result.Skipped
            .GroupBy(region => LettersOnly(region.Reason))
            .Select(alike => $"{alike.First().Name} was not fitted: {alike.First().Reason}{Others(alike.Select(region => region.Name))}");
        var fitted = result.Regions
            .SelectMany(region => region.Warnings.Select(warning => (region.Region.Name, Warning: warning)))
            .GroupBy(each => (each.Warning.Kind, each.Warning.Parameter, LettersOnly(each.Warning.Message)))
            .OrderBy(alike => Rank(alike.Key.Kind))
            .Select(alike => $"{alike.First().Name}: {alike.First().Warning.Message}{Others(alike.Select(each => each.Name))}");
        var simulated = result.Simulation?.Warnings.Select(warning => warning.Message) ?? [];

        List<string> all = [.. skipped.Take(MostWarnings / 4), .. fitted, .. simulated, .. skipped.Skip(MostWarnings / 4)];
        if (all.Count <= MostWarnings)
        {
            return all;
        }

        var shown = all[..(MostWarnings - 1)];
        return [.. shown, $"The report and result.json have {Numbers.Counted(all.Count - shown.Count, "more warning")}."];
    }

    /// <summary>What casts doubt on the answer comes before what would only refine it.</summary>
    private static int Rank(WarningKind kind) => kind switch
    {
        WarningKind.Mixing or WarningKind.IntegrationStep => 0,
        WarningKind.OpenParameter or WarningKind.Survey => 1,
        WarningKind.CoarseAxis => 3,
        _ => 2,
    };

    private static string LettersOnly(string message) => string.Concat(message.Where(char.IsLetter));

    private static string Others(IEnumerable<string> names)
    {
        List<string> others = [.. names.Distinct().Skip(1)];
        if (others.Count > MostNames)
        {
            others = [.. others[..(MostNames - 2)], $"{others.Count - MostNames + 2:N0} more regions"];
        }

        // Many names hold a comma, as in "Cook, Illinois".
        var separator = others.Exists(name => name.Contains(',', StringComparison.Ordinal)) ? "; " : ", ";
        return others switch
        {
            [] => "",
            [var only] => $" Likewise {only}.",
            [.. var most, var last] => $" Likewise {string.Join(separator, most)} and {last}.",
        };
    }
}
