using SweepCluster.Reports.Page;

namespace SweepCluster.Reports.Dashboard;

internal enum Standing
{
    Fitted,
    Waiting,
    Skipped,
}

/// <param name="Reason">Why it has no fit, in whole sentences.</param>
internal sealed record ListedRegion(string Name, Standing Standing, string Reason = "")
{
    /// <summary>Whether the summary says that its fit or its intervals are not to be trusted.</summary>
    public bool IsInDoubt { get; init; }

    public static ListedRegion Of(SkippedRegion skipped) => new(skipped.Name, Standing.Skipped, skipped.Reason);

    public static string Heading(Standing standing) => standing switch
    {
        Standing.Fitted => "With a fit",
        Standing.Waiting => "Waiting",
        _ => FitSummary.NotFitted,
    };

    /// <summary>What stands in the place of the figures of a region with no fit.</summary>
    public RegionPage WithoutFit() => RegionPage.Of(
        new(Name, "region", []),
        set => Html.Section(set, 0, Markup.Of($"<p class=\"about\"><strong>{Heading(Standing)}.</strong> {Reason}</p>")));
}
