using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Cli.Summaries;

/// <summary>Says each kind of warning once, in the words of the first region that has it, so that none is lost in a flood.</summary>
internal static class WarningDigest
{
    private const int MostNames = 5;

    public static IEnumerable<string> Of(SweepResult result, int most = 12)
    {
        var skipped = result.Skipped
            .GroupBy(region => LettersOnly(region.Reason), region => new Said(region.Name, region.Reason))
            .Select(alike => Digest(" was not fitted", [.. alike]));
        var fitted = result.Regions
            .SelectMany(region => region.WarningsToShow(result.Job)
                .Where(warning => !IsAFinding(warning, region))
                .Select(warning => (region.Region.Name, Warning: warning)))
            .GroupBy(each => KindOf(each.Warning), each => new Said(each.Name, each.Warning.Message))
            .OrderBy(alike => Rank(alike.Key.Kind))
            .Select(alike => Digest("", [.. alike]));
        var simulated = result.Simulation?.Warnings.Select(warning => warning.Message) ?? [];

        List<string> all = [.. skipped.Take(most / 4), .. fitted, .. simulated, .. skipped.Skip(most / 4)];
        if (all.Count <= most)
        {
            return all;
        }

        var shown = all[..(most - 1)];
        return [.. shown, $"The report and result.json have {Numbers.Counted(all.Count - shown.Count, "more warning")}."];
    }

    /// <summary>
    /// The list of findings says these, for all regions at once. Only an estimate that is itself on an edge stays a warning.
    /// </summary>
    private static bool IsAFinding(Warning warning, RegionResult region) => warning switch
    {
        { Kind: WarningKind.OpenParameter or WarningKind.Survey } => true,
        { Kind: WarningKind.Edge, Parameter: { } name } when region.Finding(name) is { Range: { } range, Update: null } =>
            region.Estimated().Parameters.ValueOf(name) is var value && value > range.Low && value < range.High,
        _ => false,
    };

    private static (WarningKind Kind, string? Parameter, string Words) KindOf(Warning warning) =>
        (warning.Kind, warning.Parameter, warning.Kind == WarningKind.Misfit ? "" : LettersOnly(warning.Message));

    /// <summary>What casts doubt on the answer comes before what would only refine it.</summary>
    private static int Rank(WarningKind kind) => kind switch
    {
        WarningKind.Misfit or WarningKind.Mixing or WarningKind.Optimiser or WarningKind.IntegrationStep or WarningKind.Run => 0,
        WarningKind.Unexplained or WarningKind.Filter or WarningKind.Noise or WarningKind.Divergence => 0,
        WarningKind.CoarseAxis => 2,
        _ => 1,
    };

    private static string LettersOnly(string message) => string.Concat(message.Where(char.IsLetter));

    /// <summary>Only a region that has the very same words is said to be alike, so that none is given another's figures.</summary>
    private static string Digest(string verb, List<Said> all)
    {
        var first = all[0];
        List<string> same = [.. all.Where(said => said.Text == first.Text).Select(said => said.Region).Except([first.Region])];
        List<string> others = [.. all.Where(said => said.Text != first.Text).Select(said => said.Region).Distinct()];
        var likewise = same.Count > 0 ? $" Likewise {Names(same)}." : "";
        var more = others.Count > 0 ? $" The report has more of this kind, for {Names(others)}." : "";
        return $"{first.Region}{verb}: {first.Text}{likewise}{more}";
    }

    private static string Names(List<string> names) =>
        Words.Places(names.Count > MostNames ? [.. names[..(MostNames - 2)], $"{names.Count - MostNames + 2:N0} more regions"] : names);

    private sealed record Said(string Region, string Text);
}
