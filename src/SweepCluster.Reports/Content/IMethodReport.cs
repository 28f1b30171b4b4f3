namespace SweepCluster.Reports.Content;

/// <summary>What one method adds to the output. Every method is asked of every result, and gives nothing where it did not run.</summary>
internal interface IMethodReport
{
    /// <summary>Whether its answer is made of grid points. The page sets such methods last, and their intervals apart.</summary>
    bool IsOnGrid => false;

    /// <summary>What the summary says when the method warns that its answer is not to be trusted.</summary>
    Doubt? Doubt => null;

    /// <summary>They go into intervals.csv and the region's tables.</summary>
    IEnumerable<IntervalSet> Intervals(Job job, RegionResult region) => [];

    IEnumerable<OutputFile> Tables(SweepResult result) => [];

    /// <summary>Fields at the top of result.json.</summary>
    IEnumerable<JsonField> Fields(SweepResult result) => [];

    IEnumerable<JsonField> Fields(Job job, RegionResult region) => [];

    /// <summary>The figures that are of no one region.</summary>
    IEnumerable<FigurePlan> Figures(Report report) => [];

    IEnumerable<Figure> Figures(Report report, RegionResult region) => [];

    /// <summary>A whole section that comes before the summary of the fit.</summary>
    Markup LeadingSection(Report report, Gallery gallery) => Markup.Empty;

    /// <summary>Whole sections of the page, which follow the regions'.</summary>
    IEnumerable<Markup> Sections(Report report, Gallery gallery) => [];

    /// <summary>A titled part of a region's section. It shows those of the figures that have a topic of the method's own.</summary>
    Markup Section(Report report, RegionResult region, FigureSet figures) => Markup.Empty;

    /// <summary>A titled part of "Inputs and settings".</summary>
    Markup Settings(Job job) => Markup.Empty;

    /// <summary>How the method was run and what it assumes, for the list that ends the page.</summary>
    IEnumerable<(string Name, string Text)> Facts(SweepResult result) => [];
}

/// <summary>The words for a kind of warning that puts the findings in doubt.</summary>
/// <param name="Claim">Such as "The starts disagree".</param>
/// <param name="Consequence">What follows the claim and the regions that it is true of.</param>
internal sealed record Doubt(WarningKind Kind, string Claim, string Consequence);
