using OxyPlot;
using SweepCluster.Engine.Scoring;
using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The scores of all regions together, beside the baseline's.</summary>
internal sealed class ScoreFigures(Forecasts forecasts, Assessment scores)
{
    private static readonly Pen BaselinePen = Palette.Pens[1];

    public IEnumerable<Figure?> All() => [ByHorizon(), scores.Origins > 1 ? ByOrigin() : null, Calibration()];

    private Scale ScaleOf(IEnumerable<MeanScore> means) =>
        Scale.FromZero(means.SelectMany(mean => new[] { Total(mean.Score), Total(mean.Baseline) })) with
        {
            Title = $"Mean {scores.ScoreName()}",
        };

    private double Total(Score score) => scores.Leading(score).Total;

    private Figure ByHorizon()
    {
        const double HalfWidth = 0.3;
        var means = forecasts.ByHorizon();
        var last = means[^1].Horizon;
        var ticks = RoundTicks.Even(1, last, Math.Max(1, RoundTicks.Step(last, 6)), percent: false);
        var x = new Scale(0.4, last + 0.6, ticks) { Title = $"{Words.Capital(forecasts.StepName)}s ahead" };
        var chart = new Chart(x, ScaleOf(means.Select(one => one.Mean)));
        var tops = new double[means.Count];
        Stack(parts => parts.Dispersion, Palette.Pale, "Width");
        Stack(parts => parts.Overprediction, Palette.Orange, "Too high");
        Stack(parts => parts.Underprediction, Palette.Blue, "Too low");
        double[] horizons = [.. means.Select(one => (double)one.Horizon)];
        chart.Dots(horizons, [.. means.Select(one => Total(one.Mean.Baseline))], BaselinePen.Colour, 4, "Baseline", ringed: true);
        return Figure.Of("scores-by-horizon", "Score by horizon", "", chart, Markup.Text(
            "Lower is better. A forecast pays for its width (dispersion), and for being too high (overprediction) or too low "
            + "(underprediction)."));

        void Stack(Func<WeightedIntervalScore, double> partOf, OxyColor colour, string label)
        {
            var boxes = new List<Box>();
            foreach (var (i, (horizon, mean)) in means.Index())
            {
                var bottom = chart.Y.Position(tops[i]);
                tops[i] += partOf(scores.Leading(mean.Score));
                boxes.Add(new(x.Position(horizon - HalfWidth), x.Position(horizon + HalfWidth), bottom, chart.Y.Position(tops[i])));
            }

            chart.Boxes(boxes, colour, label);
        }
    }

    private Figure ByOrigin()
    {
        var means = forecasts.ByOrigin();
        double[] origins = [.. means.Select(one => one.Origin.Number)];
        var x = new TimeAxis(forecasts.Job.Model, forecasts.Job.Regions[0]).Between(origins[0], origins[^1]);
        var chart = new Chart(x, ScaleOf(means.Select(one => one.Mean)));
        chart.Line(origins, [.. means.Select(one => Total(one.Mean.Score))], Palette.Pens[0], "Forecasts");
        chart.Line(origins, [.. means.Select(one => Total(one.Mean.Baseline))], BaselinePen, "Baseline");
        return Figure.Of("scores-by-origin", "Score by origin", "", chart, Markup.Text(
            "The mean over all that was forecast from each origin and has an outcome. The forecasts beat the baseline where their line is "
            + "the lower."));
    }

    private Figure Calibration()
    {
        var levels = forecasts.Levels.All;
        var shares = Scale.Round([0, 1], percent: true);
        var chart = new Chart(shares with { Title = "Level of the quantile" }, shares with { Title = "Outcomes below it" });
        var own = SharesBelow(step => step.Step.Quantiles);
        chart.Line(levels, own, Palette.Pens[0], "Forecasts");
        chart.Dots(levels, own, Palette.Blue, 2.2);
        chart.Line(levels, SharesBelow(step => step.BaselineQuantiles), BaselinePen, "Baseline");
        chart.Line([0, 1], [0, 1], Pen.Guide, "Ideal");
        return Figure.Of("calibration", "Calibration", "", chart, Markup.Text(
            "A line above the ideal ran high, and one below it ran low. A flatter line was too sure, and a steeper one too cautious. An "
            + "outcome that equals some quantiles is spread evenly over their levels."));
    }

    private double[] SharesBelow(Func<ScoredStep, IReadOnlyList<double>> quantilesOf) =>
    [
        .. Enumerable.Range(0, forecasts.Levels.All.Count)
            .Select(place => forecasts.Result.Scores.Average(step => ChanceBelow(quantilesOf(step), place, step.Outcome))),
    ];

    /// <summary>An outcome that equals a run of quantiles may lie anywhere among their levels, so it is spread evenly over them.</summary>
    private double ChanceBelow(IReadOnlyList<double> quantiles, int place, double outcome)
    {
        if (outcome != quantiles[place])
        {
            return outcome < quantiles[place] ? 1 : 0;
        }

        // The run reaches half way to the level of the next quantile on each side, or else to the end.
        var levels = forecasts.Levels.All;
        var below = quantiles.Count(quantile => quantile < outcome);
        var above = quantiles.Count(quantile => quantile > outcome);
        var from = below == 0 ? 0 : (levels[below - 1] + levels[below]) / 2;
        var to = above == 0 ? 1 : (levels[^(above + 1)] + levels[^above]) / 2;
        return (levels[place] - from) / (to - from);
    }
}
