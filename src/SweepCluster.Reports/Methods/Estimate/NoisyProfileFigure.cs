using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Methods.Estimate;

/// <summary>A random model's profile: its noisy points, the smooth through them, and the adjusted cut-off.</summary>
internal static class NoisyProfileFigure
{
    /// <summary>The figure reaches this many times as high as the cut-off.</summary>
    private const double Headroom = 2.6;

    /// <param name="allowed">Null while the profile is still being worked out.</param>
    /// <param name="finding">The caption's first sentence.</param>
    public static Figure Of(Job job, ContinuousProfile profile, double estimate, Interval? allowed, string subject, Markup finding)
    {
        var (name, smooth) = (profile.Parameter, profile.Smooth!);
        var least = smooth.Losses.DefaultIfEmpty().Min();
        var top = Headroom * smooth.Rise;
        var shown = profile.Values.Zip(profile.Losses, (value, loss) => (Value: value, Rise: loss - least))
            .Where(point => point.Rise <= top).ToList();
        double[] reach = [.. shown.Select(point => point.Value), allowed?.Low ?? estimate, allowed?.High ?? estimate, estimate];
        var x = Scale.Tight(reach, job.SpacingOf(name, reach, estimate), margin: 0.04).Of(job.Model, name);
        var y = Scale.Tight([0, top, .. shown.Select(point => point.Rise)], margin: 0.05) with { Title = $"Rise in {job.LossName()}" };
        var chart = new Chart(x, y);
        if (allowed is not null)
        {
            chart.ShadeBetween(allowed.Low, allowed.High, Palette.Tint(Palette.Sky), $"{Words.Percent(job.Fit.Level)} interval");
        }

        chart.HorizontalLine(smooth.Rise, new(Palette.Vermilion, [4, 2], 1.4), "Cut-off");
        chart.VerticalLine(estimate, Pen.Guide, allowed is null ? "Best so far" : "Estimate");
        chart.Line(smooth.Values, [.. smooth.Losses.Select(loss => loss - least)], Palette.Pens[0] with { Width = 1.7 }, "Smooth");
        chart.Dots(shown.ConvertAll(point => point.Value), shown.ConvertAll(point => point.Rise), Palette.Ink, 2.6, "Filtered");

        var above = shown.Count < profile.Values.Count ? " Much worse fits are above the figure." : "";
        return Figure.Of(Figure.Named("profile", name), "Profile of " + Label.Symbol(name), subject, chart, Markup.Of(
            $"{finding} The cut-off, {Words.Rounded(smooth.Rise, 3)}, allows for the scatter of the points.{above}{x.SpacingNote(name)}"));
    }
}
