using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Reports.Charts;
using SweepCluster.Reports.Content;
using SweepCluster.Reports.Text;

namespace SweepCluster.Reports.Figures;

/// <summary>A region's figures that are made of grid points: the loss surface and the permutation test.</summary>
internal sealed class GridFigures(Job job, RegionResult region)
{
    private readonly double best = region.Best.Loss;
    private readonly string subject = region.Region.Name;

    private bool IsRms => !job.HasLikelihood();

    public Figure Surface(LossSurface surface)
    {
        surface = surface.Cropped();
        var x = AxisScale(surface.X.Parameter, surface.X.Values);
        var y = AxisScale(surface.Y.Parameter, surface.Y.Values);
        var map = new CellMap([.. surface.X.Values.Select(x.Position)], [.. surface.Y.Values.Select(y.Position)], surface.LossArray());
        var (threshold, marked) = Threshold();
        var levels = Levels(threshold, map.Greatest);
        var chart = new Chart(x, y);
        chart.Legend.Dot("Best point", Palette.Ink, 3.2);
        chart.Legend.Patch(marked, Palette.Orange);
        for (var i = 0; i < levels.Count; i++)
        {
            chart.Legend.Patch(levels[i].Label, Palette.Ramp((i + 1.0) / levels.Count));
        }

        for (var i = levels.Count - 1; i >= 0; i--)
        {
            chart.Boxes(map.AtMost(levels[i].Value), Palette.Ramp((i + 1.0) / levels.Count));
        }

        chart.Boxes(map.AtMost(threshold), Palette.Orange);
        chart.Dots([region.BestValue(surface.X.Parameter)], [region.BestValue(surface.Y.Parameter)], Palette.Ink, 3.4, ringed: true);
        var held = region.Profiles.Count > 2 ? ", with the other axes held at the best grid point" : "";
        var blank = map.HasGaps ? " White points break a bound or have no finite loss." : "";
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
            $"The best point with {Markup.Code(name)} = {Words.Number(value)} against the best of all. "
            + $"Of {test.Differences.Count} random splits of "
            + $"their pooled squared residuals, {Words.Percent(1 - (test.Percentile / 100))} differ by more than the two fits do."));
    }

    /// <summary>A likelihood is judged by its ratio, and the RMS error by the tolerance.</summary>
    private (double Loss, Label Name) Threshold()
    {
        if (region.Confidence.FirstOrDefault(confidence => confidence.Method == ConfidenceMethod.LikelihoodRatio) is not { } found)
        {
            return (region.NearBest.Threshold, $"Within {Words.Percent(job.Fit.Tolerance)}");
        }

        return (found.Set.Threshold, $"{Words.Percent(found.Level)} region");
    }

    /// <summary>The upper limits of the surface's shades: at most four above the threshold, and one for all the rest.</summary>
    private List<Tick> Levels(double threshold, double worst)
    {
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

    private Scale AxisScale(string name, IReadOnlyList<double> values) =>
        Scale.Tight(values, Scale.SpacingFor(values, region.BestValue(name))).Of(job.Model, name);
}
