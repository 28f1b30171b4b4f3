using SweepCluster.Cli.Terminal;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Content;

namespace SweepCluster.Cli.Summaries;

/// <summary>The estimates for a pipe: one line a region, which makes sense by itself, and one for what they share.</summary>
internal static class FitLines
{
    public static void Print(SweepResult result)
    {
        var names = ReportedParameter.LeadingNames(result);
        foreach (var region in result.Regions)
        {
            var parts = ParameterText.Of(region, names).Select(Describe).Prepend(ParameterText.NamedLoss(result.Job, region));
            Output.Line($"{region.Region.Name}: {string.Join(", ", parts)}");
        }

        if (ParameterText.Shared(result) is [_, ..] shared)
        {
            Output.Line($"Shared by all regions: {string.Join(", ", shared.Select(Describe))}");
        }

        if (ReportedParameter.Basis(result.Regions) is { Length: > 0 } basis)
        {
            Output.Note($"In brackets, after each {ReportedParameter.ValueName(result)}: {basis}.");
        }
    }

    private static string Describe(ParameterText text) => $"{text.Parameter} {text.Value} ({text.Allowed})";
}
