using System.Text;
using System.Text.RegularExpressions;

namespace SweepCluster.Reports.Dashboard;

/// <summary>A dashboard can steer the cluster, so it shows figures as images, in which nothing can run.</summary>
internal static partial class Images
{
    public static Gallery AsImages(this Gallery gallery) => new(gallery.Overview.AsImages(), [.. gallery.Parts.Select(AsImages)]);

    public static FigureSet AsImages(this FigureSet set) =>
        set with { Figures = [.. set.Figures.Select(figure => figure with { Svg = ImageOf(figure) })] };

    /// <summary>What the figure shows, for those who cannot see it.</summary>
    public static Markup Title(this Figure figure) => Markup.Trusted(TitleElement().Match(figure.Svg.Source).Groups[1].Value);

    private static Markup ImageOf(Figure figure)
    {
        var size = Markup.Trusted(SizeAttributes().Match(figure.Svg.Source).Value);
        var source = Markup.Trusted($"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(figure.Svg.Source))}");
        return Markup.Of($"<img data-key=\"{figure.Name}\" alt=\"{figure.Title()}\" {size} src=\"{source}\">");
    }

    [GeneratedRegex("<title>([^<]*)</title>")]
    private static partial Regex TitleElement();

    [GeneratedRegex("""width="[\d.]+" height="[\d.]+["]""")]
    private static partial Regex SizeAttributes();
}
