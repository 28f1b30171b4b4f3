using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Figures;

/// <summary>A region's figures of how the loss rises away from the best point.</summary>
internal sealed class LossFigures(Job job, RegionResult region)
{
    private readonly double best = region.Best.Loss;
    private readonly string subject = region.Region.Name;

    private bool IsRms => job.Fit.Loss == LossKind.Rms;

    public Figure Surface(LossSurface surface)
    {
        surface = surface.Cropped();
        var x = AxisScale(surface.X.Parameter, surface.X.Values);
        var y = AxisScale(surface.Y.Parameter, surface.Y.Values);
        var map = new CellMap([.. surface.X.Values.Select(x.Position)], [.. surface.Y.Values.Select(y.Position)], surface.Losses);
        var (threshold, marked) = Threshold(ConfidenceMethod.LikelihoodRatio);
        var levels = Levels(threshold, surface.Losses);
        var chart = new Chart(x, y);
        chart.Legend.Dot("Best", Palette.Ink, 3.2);
        chart.Legend.Patch(marked, Palette.Orange);
        var colours = levels.Select((_, i) => Palette.Ramp((i + 1.0) / levels.Count)).ToList();
        foreach (var (level, colour) in levels.Zip(colours))
        {
            chart.Legend.Patch(level.Label, colour);
        }

        foreach (var (level, colour) in levels.Zip(colours).Reverse())
        {
            chart.Boxes(map.AtMost(level.Value), colour);
        }

        chart.Boxes(map.AtMost(threshold), Palette.Orange);
        chart.Dots([region.BestValue(surface.X.Parameter)], [region.BestValue(surface.Y.Parameter)], Palette.Ink, 3.4, ringed: true);
        var held = region.Profiles.Count > 2 ? ", with the other axes held at the best point" : "";
        var blank = surface.Losses.Any(double.IsNaN) ? " White points break a bound or have no finite loss." : "";
        var relative = IsRms switch
        {
            false => " above its least",
            true when best > 0 => " as a multiple of its least",
            true => "",
        };
        return Figure.Of("surface", "Loss surface", subject, chart, Markup.Of(
            $"The {job.LossName()}{relative}{held}. "
            + $"The key gives each shade's upper limit.{blank}{x.SpacingNote(surface.X.Parameter)}{y.SpacingNote(surface.Y.Parameter)}"));
    }

    public Figure Profile(Profile profile)
    {
        var name = profile.Parameter;
        var values = profile.Values.ToArray();
        var losses = profile.Losses.ToArray();
        Array.Sort(values, losses);
        var (threshold, marked) = Threshold(ConfidenceMethod.ProfileLikelihood);
        var finite = losses.Where(double.IsFinite).Order().DefaultIfEmpty(best).ToList();

        // Far from the best the loss can be so large that it would flatten the part that matters.
        var typical = Math.Clamp(1.3 * (finite[finite.Count / 2] - best), 0.4 * Math.Abs(best), Math.Abs(best));
        var ceiling = Math.Max(best + Math.Max(IsRms ? typical : 10, 2 * (threshold - best)), finite[Math.Min(2, finite.Count - 1)]);
        var top = Math.Max(Math.Min(finite[^1], ceiling), best + (1.15 * (threshold - best)));
        var finding = region.Finding(name);
        var shown = ValuesToShow(values, losses, top, finding);
        var chart = new Chart(
            AxisScale(name, shown, margin: 0.02),
            Scale.Tight([best, top], margin: 0.05) with { Title = $"Least {job.LossName()}" });
        if (finding is not null)
        {
            chart.ShadeBetween(finding.Allowed.Low, finding.Allowed.High, Palette.Tint(Palette.Sky), Words.Capital(finding.Basis));
        }

        chart.HorizontalLine(threshold, new(Palette.Vermilion, [4, 3], 1.2), marked);
        chart.Line(values, losses, Palette.Pens[0] with { Width = 1.6 });
        if (shown.Length <= 30)
        {
            chart.Dots(values, losses, Palette.Blue, 2.6);
        }

        chart.Dots([region.BestValue(name)], [best], Palette.Ink, 4, "Best", ringed: true);
        var allowed = finding is null
            ? ""
            : $" The data allow {Words.Range(finding.Allowed)} ({finding.Basis}){(finding.IsOpen ? ", which is most of the axis" : "")}.";
        var wholeAxis = shown.Length < values.Length
            ? $" The axis itself runs from {Words.Number(values[0])} to {Words.Number(values[^1])}."
            : "";
        return Figure.Of(Figure.Named("profile", name), "Profile of " + Label.Symbol(name), subject, chart, Markup.Of(
            $"The best that can be done at each value of {Markup.Code(name)}.{allowed}{wholeAxis}{chart.X.SpacingNote(name)}"));
    }

    public Figure Permutation(PermutationHistogram test)
    {
        var x = Scale.Tight(test.Differences.Append(test.Observed), margin: 0.03) with { Title = "Difference in mean squared residual" };
        var histogram = new Histogram(x, test.Differences);
        var chart = new Chart(x, Scale.FromZero(histogram.Shares, percent: true) with { Title = "Share of random splits" });
        chart.Boxes(histogram.Bars(chart.Y, to: test.Observed), Palette.Pale, "Random splits");
        chart.Boxes(histogram.Bars(chart.Y, from: test.Observed), Palette.Blue);
        chart.VerticalLine(test.Observed, new(Palette.Vermilion), $"Real difference: percentile {Words.Fixed(test.Percentile, 1)}");
        var (name, value) = test.Against;
        return Figure.Of("permutation", "Permutation test of " + Label.Equation(name, value), subject, chart, Markup.Of(
            $"The best point with {Markup.Code(name)} = {Words.Number(value)} against the best fit. "
            + $"Of {test.Differences.Count} random splits of "
            + $"their pooled squared residuals, {Words.Percent(1 - (test.Percentile / 100))} differ by more than the two fits do."));
    }

    /// <summary>The whole axis, unless the valley is so narrow that it would be a mere spike.</summary>
    private static double[] ValuesToShow(double[] values, double[] losses, double top, AxisFinding? finding)
    {
        var inside = Enumerable.Range(0, values.Length)
            .Where(i => losses[i] <= top || (values[i] >= finding?.Allowed.Low && values[i] <= finding.Allowed.High))
            .ToList();
        if (inside is not [var first, ..] || inside[^1] - first + 3 > values.Length / 8)
        {
            return values;
        }

        var margin = Math.Max(3, (inside[^1] - first) / 2);
        return values[Math.Max(0, first - margin)..Math.Min(values.Length, inside[^1] + margin + 1)];
    }

    /// <summary>A likelihood is judged by its ratio, and the RMS error by the tolerance.</summary>
    private (double Loss, Label Name) Threshold(ConfidenceMethod method)
    {
        if (region.Confidence.FirstOrDefault(confidence => confidence.Method == method) is not { } found)
        {
            return (region.NearBest.Threshold, $"Within {Words.Percent(job.Fit.Tolerance)}");
        }

        var noun = method == ConfidenceMethod.LikelihoodRatio ? "region" : "limit";
        return (found.Set.Threshold, $"{Words.Percent(found.Level)} {noun}");
    }

    /// <summary>The upper limits of the surface's shades: at most four above the threshold, and one for all the rest.</summary>
    private List<Tick> Levels(double threshold, IReadOnlyList<double> losses)
    {
        var worst = losses.Max();
        var levels = RoundLevels(worst).Where(level => level.Value > threshold && level.Value < worst).ToList();
        var kept = levels.Count > 4 ? levels.Where((_, i) => i is not (0 or 4)) : levels;
        return [.. kept, new(double.MaxValue, "More")];
    }

    private IEnumerable<Tick> RoundLevels(double worst)
    {
        if (!IsRms)
        {
            double[] excesses = [10, 100, 1000];
            return excesses.Select(excess => new Tick(best + excess, $"+{Words.Number(excess)}"));
        }

        if (best == 0)
        {
            double[] losses = [worst / 1000, worst / 100, worst / 10];
            return losses.Select(loss => new Tick(loss, Words.Rounded(loss, 2)));
        }

        double[] factors = [1.25, 1.5, 2, 3, 5, 10];
        return factors.Select(factor => new Tick(best * factor, $"{Words.Number(factor)}×"));
    }

    private Scale AxisScale(string name, IReadOnlyList<double> values, double margin = 0) =>
        Scale.Tight(values, Scale.SpacingFor(values, region.BestValue(name)), margin).Of(job.Model, name);
}
