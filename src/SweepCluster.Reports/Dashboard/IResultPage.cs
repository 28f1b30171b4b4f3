namespace SweepCluster.Reports.Dashboard;

/// <summary>What a dashboard shows of a sweep's answer, in pieces, since it lists only a few regions at a time.</summary>
internal interface IResultPage
{
    /// <summary>What stands above the list of regions. Empty for a simulation.</summary>
    Markup Opening { get; }

    /// <summary>Every region that the spec asked for, with or without a fit.</summary>
    IReadOnlyList<ListedRegion> Regions { get; }

    /// <summary>What follows the chosen region: the figures of all regions together, and the methods' own sections.</summary>
    Markup Closing { get; }

    /// <summary>A table of some regions that have a fit, and how to read it.</summary>
    /// <param name="link">Gives the link that chooses the region of a name.</param>
    Markup Table(IEnumerable<string> names, Func<string, Markup> link);
}
