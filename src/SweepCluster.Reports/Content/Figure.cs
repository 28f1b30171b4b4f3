namespace SweepCluster.Reports.Content;

/// <summary>The part of a region's section that a figure stands in. A method may have one of its own.</summary>
internal sealed record Topic(string Heading)
{
    /// <summary>These stand in the section that leads the page.</summary>
    public static Topic Forecast { get; } = new("Forecasts");

    public static Topic Fit { get; } = new("Fit");

    public static Topic Parameters { get; } = new("Estimates");

    public static Topic OtherCurves { get; } = new("Other curves");

    public static Topic Grid { get; } = new("On the grid");

    public IEnumerable<Figure> Of(IEnumerable<Figure?> figures) => figures.OfType<Figure>().Select(figure => figure with { Topic = this });
}

/// <param name="Name">The end of its file's name, such as <c>profile-r0</c>.</param>
/// <param name="Caption">How to read it, and what it shows here.</param>
internal sealed record Figure(string Name, Markup Svg, Markup Caption)
{
    /// <summary>How many of the page's columns it needs for its text to be as large as the others'.</summary>
    public int Columns { get; init; } = 1;

    public Topic Topic { get; init; } = Topic.Fit;

    public string Path => $"figures/{Name}.svg";

    public static Figure Of(string name, Label title, string subject, Chart chart, Markup caption) =>
        new(name, FigureLayout.Draw(title, subject, chart), Markup.Of($"{caption}{Chart.CutNote(chart)}"));

    public static string Named(string kind, string modelName) => $"{kind}-{FileNames.Slug(modelName, "x")}";
}
