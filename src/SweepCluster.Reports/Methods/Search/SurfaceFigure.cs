using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Methods.Search;

/// <summary>The loss over two axes of the grid, in shades.</summary>
internal sealed class SurfaceFigure(Job job, RegionResult region)
{
    private readonly double best = region.Best.Loss;

    private bool IsRms => !job.HasLikelihood();

    public Figure Draw(LossSurface surface)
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
        var others = job.IsRandom ? "at their best for each cell" : "held at the best grid point";
        var held = region.Profiles.Count > 2 ? $", with the other axes {others}" : "";
        var blank = map.HasGaps ? " White points break a bound or have no finite loss." : "";
        var relative = IsRms switch
        {
            false when job.IsRandom => " of one filter a point, above that of the best point",
            false => " above its least",
            true when best > 0 => " as a multiple of its least",
            true => "",
        };
        return Figure.Of("surface", "Loss surface", region.Region.Name, chart, Markup.Of(
            $"The {job.LossName()}{relative}{held}. "
            + $"The key gives each shade's upper limit.{blank}{x.SpacingNote(surface.X.Parameter)}{y.SpacingNote(surface.Y.Parameter)}"));
    }

    /// <summary>A likelihood is judged by its ratio, and the RMS error by the tolerance.</summary>
    private (double Loss, Label Name) Threshold()
    {
        if (job.IsRandom)
        {
            const double Near = 3;
            return (best + Near, $"+{Words.Number(Near)}");
        }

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
