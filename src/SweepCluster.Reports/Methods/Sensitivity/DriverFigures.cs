using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>The figures of one quantity: its indices, its scatter against the leading parameters, and its distribution.</summary>
/// <param name="sample">That of the quantity's analysis.</param>
internal sealed class DriverFigures(Quantity quantity, Ensemble sample, double level)
{
    private const int MostBars = 10;
    private const int MostPanels = 4;

    /// <summary>The design's first points are spread evenly at any power of two.</summary>
    private const int MostDots = 256;

    private const int Bins = 16;

    private RunSummary Summary => quantity.Summary;

    public IEnumerable<Figure> All()
    {
        var varies = Summary.Varies(sample.Runs);
        var histogram = varies && !Summary.IsChance ? EnsembleFigures.Histogram(sample, Summary) : null;
        return new Topic(Summary.Title).Of([Indices(), varies ? Scatter() : null, histogram]);
    }

    private static void DrawBar(Chart chart, SobolIndex index, double height, OxyPlot.OxyColor colour, Label? label)
    {
        const double Half = 0.19;
        Box bar = new(0, chart.X.Position(index.Value), chart.Y.Position(height - Half), chart.Y.Position(height + Half));
        chart.Boxes([bar], colour, label);
        chart.Line([index.Low, index.High], [height, height], new(Palette.Ink, Width: 1.2));
    }

    private Figure Indices()
    {
        List<(Label Name, SobolIndices Indices)> chance = quantity.Result.Chance is { } own ? [("chance", own)] : [];
        var leading = quantity.RankedEffects.Take(MostBars - chance.Count).ToList();
        var rows = leading.Select(effect => (Name: Label.Symbol(effect.Parameter), effect.Result.Indices)).Concat(chance).ToList();
        var names = rows.Select((row, i) => new Tick(-i, row.Name.Within(130, SvgCanvas.TextSize)));
        var x = Scale.FromZero(rows.SelectMany(row => new[] { row.Indices.First.High, row.Indices.Total.High }), percent: true);
        var chart = new Chart(x with { Title = "Share of the variance" }, new(0.4 - rows.Count, 0.5, [.. names]));
        foreach (var (i, (_, indices)) in rows.Index())
        {
            DrawBar(chart, indices.First, 0.19 - i, Palette.Orange, i == 0 ? "First-order: by itself" : (Label?)null);
            DrawBar(chart, indices.Total, -0.19 - i, Palette.Sky, i == 0 ? "Total: with interactions" : (Label?)null);
        }

        var some = leading.Count < quantity.Effects.Count ? $" of the leading {leading.Count} of {quantity.Effects.Count} parameters" : "";
        var fixable = DriverWords.FixableFor(quantity);
        var ofChance = chance is [] ? "" : " The total of chance is the share that would be left if every parameter were known.";
        var caption = Markup.Of(
            $"Sobol indices{some} for {Markup.Code(quantity.Key)}, with {Words.Percent(level)} intervals.{ofChance}{fixable}");
        return Figure.Of(Figure.Named("indices", quantity.Key), Summary.Title, sample.Name, chart, caption);
    }

    private Figure Scatter()
    {
        var count = quantity.Effects.Count(effect => effect.Matters) > 2 ? MostPanels : 2;
        var effects = quantity.RankedEffects.Take(count).ToList();
        var runs = sample.Runs.Where(run => double.IsFinite(Summary.Value(run))).ToList();
        var y = Scale.Tight(runs.Take(MostDots).Select(Summary.Value), margin: 0.04, ticks: 3, percent: Summary.IsShare);
        var unlabelled = y with { Ticks = [.. y.Ticks.Select(tick => tick with { Label = "" })] };
        var panels = effects.Select((effect, i) => Panel(effect, runs, i % 2 == 0 ? y : unlabelled)).ToList();
        var spacings = effects.Zip(panels, (effect, panel) => panel.Chart.X.SpacingNote(effect.Parameter));
        var marked = effects.Exists(effect => effect.MisleadsPrcc) ? " A * marks an effect that is not monotone." : "";
        var caption = Markup.Of(
            $"{Markup.Code(quantity.Key)} against its leading parameters, in {Math.Min(MostDots, runs.Count)} runs. The line is the mean "
            + $"of {runs.Count} runs, in groups by the parameter.{marked}{spacings}");
        var drawing = FigureLayout.Panels(Summary.Title, sample.Name, panels, columns: 2, rowGap: 36);
        return new(Figure.Named("scatter", quantity.Key), drawing, caption);
    }

    private (Label Name, Chart Chart) Panel(Effect effect, List<Run> runs, Scale y)
    {
        var points = runs.ConvertAll(run => (X: run.ScenarioValues.ValueOf(effect.Parameter), Y: Summary.Value(run)));
        double[] xs = [.. points.Take(MostDots).Select(point => point.X)];
        var chart = new Chart(Scale.Tight(xs, Scale.SpacingFor(xs, 0), margin: 0.03, ticks: 3), y);
        chart.Dots(xs, [.. points.Take(MostDots).Select(point => point.Y)], Palette.Sky, 1.4, "Runs");
        var groups = points.OrderBy(point => point.X).Chunk((points.Count + Bins - 1) / Bins).ToList();
        var line = groups.ConvertAll(group => (X: group.Average(point => point.X), Y: group.Average(point => point.Y)));
        chart.Line(line.ConvertAll(point => point.X), line.ConvertAll(point => point.Y), new(Palette.Ink, Width: 1.5), "Mean");
        var prcc = $", PRCC {Words.Fixed(effect.Result.Prcc, 2)}{(effect.MisleadsPrcc ? "*" : "")}";
        return (Label.Symbol(effect.Parameter).Within(80, SvgCanvas.TextSize) + prcc, chart);
    }
}
