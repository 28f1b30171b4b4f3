using SweepCluster.Engine.Numerics;
using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Methods.Posterior;

internal sealed class PosteriorFigures(Job job, RegionResult region, string subject)
{
    private const int MostPaired = 8;

    /// <summary>The shares of the samples that the pair plots' shades hold.</summary>
    private static readonly double[] Masses = [0.5, 0.8, 0.95];

    private readonly PosteriorResult posterior = region.Posterior!;

    public IEnumerable<Figure> Of(Func<string, bool> isDrawn)
    {
        var marginals = posterior.Marginals.Where(marginal => isDrawn(marginal.Prior.Parameter)).ToList();
        return marginals.Select(Marginal).Concat(marginals.Count > 1 ? [Pairs(marginals)] : []);
    }

    /// <summary>The share of the prior that lies in a bar's width, at the middle of each bar.</summary>
    private static (double[] Values, double[] Shares) PriorOver(Scale x, int bars, Func<double, double> chanceOf)
    {
        double At(double bar) => x.ValueAt(bar / bars);
        var all = Enumerable.Range(0, bars).ToList();
        return ([.. all.Select(bar => At(bar + 0.5))], [.. all.Select(bar => chanceOf(At(bar + 1)) - chanceOf(At(bar)))]);
    }

    private static Markup PriorOf(Marginal marginal)
    {
        var (_, from, to, _, _) = marginal.Prior;
        var limits = PosteriorTables.Limits(from, to);
        if (marginal.Distribution is not { } named)
        {
            return Markup.Text($"runs from {limits}");
        }

        var values = double.IsFinite(to - from) ? "values from" : "values of";
        return Markup.Of($"is {Markup.Code(named)}{(limits is "" ? "" : $", for {values} {limits}")}");
    }

    private Figure Marginal(Marginal marginal)
    {
        var name = marginal.Prior.Parameter;
        var x = ScaleOf(marginal, ticks: 6);
        var histogram = new Histogram(x, Samples(marginal));
        var (values, shares) = marginal.UnderPrior is { } chanceOf ? PriorOver(x, histogram.Shares.Count, chanceOf) : ([], []);

        // A prior that towers over the samples is cut off.
        var top = Math.Min(shares.DefaultIfEmpty().Max(), 1.5 * histogram.Shares.Max());
        var chart = new Chart(x, Scale.FromZero([.. histogram.Shares, top], percent: true) with { Title = "Share of samples" });
        var level = Words.Percent(job.Posterior!.Level);
        chart.Boxes(histogram.Bars(chart.Y), Palette.Grey);
        chart.Boxes(histogram.Bars(chart.Y, marginal.Interval.Low, marginal.Interval.High), Palette.Sky, $"{level} interval");
        chart.VerticalLine(marginal.Median, new(Palette.Ink, Width: 1.4), "Median");
        chart.Line(values, shares, Palette.Pens[1], values.Length > 0 ? "Prior" : (Label?)null);
        chart.Legend.Note($"R-hat {Words.Fixed(marginal.RHat, 3)}, ESS {Words.Fixed(marginal.EffectiveSamples, 0)}");
        var unmoved = region.Finding(name)?.Update == PriorUpdate.Unmoved
            ? Markup.Of($" <strong>The data have hardly moved it.</strong>")
            : Markup.Empty;
        return Figure.Of(Figure.Named("posterior", name), "Posterior of " + Label.Symbol(name), subject, chart, Markup.Of(
            $"{Markup.Code(name)} has median {Words.Number(marginal.Median)} and {level} credible interval "
            + $"{Words.Range(marginal.Interval)}; its prior {PriorOf(marginal)}.{unmoved}{x.SpacingNote(name)}"));
    }

    /// <summary>The elements of arrays come last, since they may be many.</summary>
    private Figure Pairs(List<Marginal> marginals)
    {
        var shown = marginals.OrderBy(one => marginals.Count > MostPaired && SmallMultiples.IsElement(one.Prior.Parameter))
            .Take(MostPaired).ToList();
        var scales = shown.Select(marginal => WithinPanel(ScaleOf(marginal, ticks: 3))).ToList();
        var rows = shown.Select((down, row) => shown.Take(row + 1).Select((across, column) =>
        {
            var x = row == shown.Count - 1 ? scales[column] : Unlabelled(scales[column]);
            return column == row ? Diagonal(x, across) : Pair(x, across, column == 0 ? scales[row] : Unlabelled(scales[row]), down);
        }).ToList()).ToList();
        var legend = new Legend();
        legend.Note("Densest cells that hold");
        foreach (var (i, mass) in Masses.Index())
        {
            legend.Patch(Words.Percent(mass), Shade(i));
        }

        var more = shown.Count < marginals.Count ? $" Only {MostPaired} of the {marginals.Count} parameters are paired." : "";
        var caption = Markup.Of(
            $"The samples of each pair of parameters. A long, thin cloud means that the data fix only a combination of the two.{more}");
        return new("pairs", FigureLayout.Triangle("Posterior pairs", subject, legend, rows), caption)
        {
            Columns = (shown.Count + 1) / 2,
        };
    }

    private static OxyPlot.OxyColor Shade(int mass) => Palette.Ramp(0.1 + (0.35 * mass));

    /// <summary>The negated count of the sparsest cell that is needed, taking the densest first, to hold so many samples.</summary>
    private static double LevelThatHolds(double samples, double[] negatedCounts)
    {
        var held = 0.0;
        foreach (var cell in negatedCounts.Order())
        {
            held -= cell;
            if (held >= samples)
            {
                return cell;
            }
        }

        return -1;
    }

    /// <summary>Drops the labels that would reach the next panel's.</summary>
    private static Scale WithinPanel(Scale scale) => scale with
    {
        Ticks = [.. scale.Ticks.Where(tick =>
            ((0.5 - Math.Abs(scale.Position(tick.Value) - 0.5)) * FigureLayout.Panel) + 10 > tick.Label.Width(SvgCanvas.TextSize) / 2)],
    };

    private static Scale Unlabelled(Scale scale) =>
        scale with { Title = "", About = "", Ticks = [.. scale.Ticks.Select(tick => tick with { Label = "" })] };

    private Chart Diagonal(Scale x, Marginal marginal)
    {
        var histogram = new Histogram(x, Samples(marginal), 24);
        var chart = new Chart(x, Scale.Tight(histogram.Shares.Append(0)) with { Ticks = [] });
        chart.Boxes(histogram.Bars(chart.Y), Palette.Sky);
        return chart;
    }

    private Chart Pair(Scale x, Marginal across, Scale y, Marginal down)
    {
        var xs = Samples(across);
        var ys = Samples(down);
        var bins = Math.Clamp((int)Math.Sqrt(xs.Count / 40.0), 12, 48);

        // Counts are negated, since the map shades the cells at or below a level.
        var cells = new double[bins * bins];
        for (var i = 0; i < xs.Count; i++)
        {
            var column = Histogram.Bin(x, xs[i], bins);
            var row = Histogram.Bin(y, ys[i], bins);
            if (column >= 0 && row >= 0)
            {
                cells[(row * bins) + column]--;
            }
        }

        var centres = Enumerable.Range(0, bins).Select(i => (i + 0.5) / bins).ToArray();
        var map = new CellMap(centres, centres, cells);
        var chart = new Chart(x, y);
        foreach (var (i, mass) in Masses.Index().Reverse())
        {
            chart.Boxes(map.AtMost(LevelThatHolds(mass * xs.Count, cells)), Shade(i));
        }

        return chart;
    }

    private IReadOnlyList<double> Samples(Marginal marginal) =>
        posterior.Samples.First(column => column.Name == marginal.Prior.Parameter).Values;

    private Scale ScaleOf(Marginal marginal, int ticks)
    {
        var samples = Samples(marginal);

        // Under a named prior the tails may be long, and a few samples in them would leave no room for the rest.
        var (low, high) = marginal.Distribution is null ? (samples.Min(), samples.Max()) : Quantiles.Central(samples, 0.997);
        var isSkewed = marginal.Distribution is not null && low > 0 && marginal.Median < high / 10;
        var spacing = (marginal.Prior.LogScale && high >= 10 * low) || isSkewed ? Spacing.Logarithmic : Spacing.Even;
        return Scale.Tight([low, high], spacing, ticks: ticks).Of(job.Model, marginal.Prior.Parameter);
    }
}
