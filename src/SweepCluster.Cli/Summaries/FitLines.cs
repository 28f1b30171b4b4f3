using SweepCluster.Cli.Terminal;
using SweepCluster.Reports.Content;

namespace SweepCluster.Cli.Summaries;

/// <summary>The estimates for a pipe: one line a region, which makes sense by itself, and one for what they share.</summary>
internal static class FitLines
{
    public static void Print(Report report)
    {
        var names = report.LeadingNames();
        foreach (var region in report.Regions)
        {
            var parts = ParameterText.Of(report, region, names).Select(Describe).Prepend(ParameterText.NamedLoss(report.Job, region));
            Output.Line($"{region.Region.Name}: {string.Join(", ", parts)}");
        }

        if (ParameterText.Shared(report) is [_, ..] shared)
        {
            Output.Line($"Shared by all regions: {string.Join(", ", shared.Select(Describe))}");
        }

        if (ReportedParameter.Basis(report.Regions) is { Length: > 0 } basis)
        {
            Output.Note($"In brackets, after each {report.ValueName}: {basis}.");
        }
    }

    private static string Describe(ParameterText text) =>
        $"{text.Parameter} {text.Value}" + (text.Allowed is "" ? "" : $" ({text.Allowed})");
}
