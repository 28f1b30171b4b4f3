using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Methods.Filtering;

/// <summary>The effective particles and the loss at each observation, which show where the model struggles with the data.</summary>
internal sealed class FilterFigures(Job job, RegionResult region)
{
    private readonly TimeAxis axis = new(job.Model, region.Region);
    private readonly List<FilteredObservation> all = [.. FilteredObservation.AllOf(region).OrderBy(TimeOf)];

    private double Radius => all.Count switch { <= 60 => 2.6, <= 250 => 1.8, _ => 1.2 };

    public Figure[] All() => [Particles(), Losses()];

    private static double TimeOf(FilteredObservation one) => TimeAxis.Of(one.Fitted);

    private Figure Particles()
    {
        // The observations of one time are weighed together.
        var times = all.DistinctBy(TimeOf).ToList();
        var particles = region.Filter!.Particles;
        var chart = NewChart(Scale.FromZero([particles]) with { Title = "Effective particles" });
        chart.HorizontalLine(particles, Pen.Guide, "All particles");
        double[] effective = [.. times.Select(one => one.Filtered.EffectiveParticles)];
        chart.Line([.. times.Select(TimeOf)], effective, Palette.Pens[0] with { Width = times.Count > 250 ? 0.6 : 1.4 }, "Effective");
        var fewest = times.MinBy(one => one.Filtered.EffectiveParticles)!;
        var unexplained = MarkUnexplained(chart, one => one.Filtered.EffectiveParticles)
            ? " Where no particle explains a count, all keep the same weight."
            : "";
        return Figure.Of("particles", "Effective particles", region.Region.Name, chart, Markup.Text(
            "How many equal particles the weighted ones were worth after each observation. Few mean that the count was a surprise. "
            + $"{axis.When(TimeOf(fewest))} they were fewest, at {Words.Rounded(fewest.Filtered.EffectiveParticles, 2)}.{unexplained}"));
    }

    private Figure Losses()
    {
        var chart = NewChart(Scale.FromZero(all.Select(one => one.Filtered.Loss)) with { Title = "Share of the loss" });
        var hasOwnPens = region.Series.Count > 1 && region.Series.Count <= Palette.Pens.Count;
        foreach (var (i, series) in all.GroupBy(one => hasOwnPens ? one.Series : "Observation").Index())
        {
            double[] losses = [.. series.Select(one => one.Filtered.Loss)];
            chart.Dots([.. series.Select(TimeOf)], losses, Palette.Pens[i].Colour, Radius, series.Key);
        }

        MarkUnexplained(chart, one => one.Filtered.Loss);
        var worst = all.MaxBy(one => one.Filtered.Loss)!;
        var of = region.Series.Count > 1 ? $" of {worst.Series}" : "";
        return Figure.Of("loss-shares", "Loss by observation", region.Region.Name, chart, Markup.Text(
            "Minus the log of each observation's chance, given those before it. These add up to the loss. "
            + $"{axis.When(TimeOf(worst))} the value {Words.Number(worst.Fitted.Observed)}{of} has the largest share, "
            + $"{Words.Fixed(worst.Filtered.Loss, 1)}."));
    }

    private Chart NewChart(Scale y) => new(axis.Between(TimeOf(all[0]), TimeOf(all[^1])), y);

    /// <returns>Whether there was any to mark.</returns>
    private bool MarkUnexplained(Chart chart, Func<FilteredObservation, double> height)
    {
        var unexplained = all.FindAll(one => one.Filtered.Unexplained > 0);
        if (unexplained.Count > 0)
        {
            chart.Dots([.. unexplained.Select(TimeOf)], [.. unexplained.Select(height)], Palette.Ink, 4, "Unexplained", ringed: true);
        }

        return unexplained.Count > 0;
    }
}
