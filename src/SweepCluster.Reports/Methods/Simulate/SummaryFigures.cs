using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>How the summaries of one scenario's runs change over its axes.</summary>
internal sealed class SummaryFigures
{
    private const int MostBars = 30;

    private readonly ModelDefinition model;
    private readonly IReadOnlyList<Run> runs;

    /// <summary>The axes that vary, the longest first.</summary>
    private readonly List<(string Name, double[] Values)> axes;

    public SummaryFigures(ModelDefinition model, IReadOnlyList<Run> runs)
    {
        this.model = model;
        this.runs = runs;
        axes = [.. runs[0].Axes
            .Select((axis, i) => (Name: axis.Parameter, Values: runs.Select(run => run.Axes[i].Value).Distinct().Order().ToArray()))
            .Where(axis => axis.Values.Length > 1)
            .OrderByDescending(axis => axis.Values.Length)];
    }

    public IEnumerable<Figure> Of(IEnumerable<RunSummary> summaries) =>
        summaries.Where(summary => axes is [{ Values.Length: > 2 }, ..] && summary.Varies(runs)).Select(Draw);

    /// <summary>Each summary of a few runs side by side, whatever their scenarios.</summary>
    public static IEnumerable<Figure> Bars(IEnumerable<RunSummary> summaries, IReadOnlyList<Run> runs) =>
        summaries.Where(summary => runs.Count is > 2 and <= MostBars && summary.Varies(runs)).Select(summary => Bars(summary, runs));

    private static Figure Bars(RunSummary summary, IReadOnlyList<Run> runs)
    {
        var names = runs.Select((run, i) => new Tick(-i, run.Legend(withScenario: true).Within(190, SvgCanvas.TextSize)));
        var x = Scale.Tight(runs.Select(summary.Value).Append(0), ticks: 4, percent: summary.IsShare) with { Title = summary.Title };
        var chart = new Chart(x, new(0.4 - runs.Count, 0.5, [.. names]));
        var scenarios = runs.Select(run => run.Scenario).Distinct().ToList();
        foreach (var (i, run) in runs.Index().Where(row => double.IsFinite(summary.Value(row.Item))))
        {
            Box bar = new(x.Position(0), x.Position(summary.Value(run)), chart.Y.Position(-i - 0.34), chart.Y.Position(-i + 0.34));
            chart.Boxes([bar], scenarios.IndexOf(run.Scenario) % 2 == 0 ? Palette.Blue : Palette.Sky);
        }

        return new(
            $"runs-{summary.Key}",
            FigureLayout.Draw(summary.Title, "", chart, OverviewFigures.Height(runs.Count)),
            Markup.Of($"{summary.Meaning}, in each run."));
    }

    private Figure Draw(RunSummary summary)
    {
        var across = Markup.Code(axes[0].Name);
        var (chart, caption) = axes switch
        {
            [_] => (Lines(summary, null), Markup.Of($"against {across}")),
            [_, var other] when other.Values.Length <= Palette.Pens.Count =>
                (Lines(summary, other.Name), Markup.Of($"against {across}, for each value of {Markup.Code(other.Name)}")),
            [_, var other] => (Map(summary), Markup.Of($"over {across} and {Markup.Code(other.Name)}")),
            _ => (
                Envelope(summary),
                Markup.Of($"against {across}, over all values of {Markup.Names(axes.Skip(1).Select(axis => axis.Name))}")),
        };
        return Figure.Of(
            summary.Key, summary.Title, runs[0].Scenario, chart,
            Markup.Of($"{summary.Meaning}, {caption}.{chart.X.SpacingNote(axes[0].Name)}"));
    }

    private Chart Lines(RunSummary summary, string? other)
    {
        var chart = Against(summary);
        var lines = runs.OrderBy(Across).GroupBy(run => other is null ? 0 : run.Axes.ValueOf(other)).OrderBy(line => line.Key);
        foreach (var (line, pen) in lines.Zip(Palette.Pens))
        {
            var xs = line.Select(Across).ToList();
            var ys = line.Select(summary.Value).ToList();
            chart.Line(xs, ys, pen, other is null ? (Label?)null : Label.Equation(other, line.Key));
            if (xs.Count <= 25)
            {
                chart.Dots(xs, ys, pen.Colour, 2.6);
            }
        }

        return chart;
    }

    private Chart Envelope(RunSummary summary)
    {
        var chart = Against(summary);
        var columns = runs.Where(run => double.IsFinite(summary.Value(run))).GroupBy(Across).OrderBy(column => column.Key).ToList();
        var xs = columns.ConvertAll(column => column.Key);
        var sorted = columns.ConvertAll(column => column.Select(summary.Value).Order().ToList());
        chart.Band(xs, sorted.ConvertAll(ys => ys[0]), sorted.ConvertAll(ys => ys[^1]), Palette.Tint(Palette.Blue), "Least to greatest");
        chart.Line(xs, sorted.ConvertAll(ys => (ys[(ys.Count - 1) / 2] + ys[ys.Count / 2]) / 2), Palette.Pens[0], "Median");
        return chart;
    }

    private Chart Map(RunSummary summary)
    {
        var xs = axes[0].Values;
        var ys = axes[1].Values;
        var values = new double[xs.Length * ys.Length];
        Array.Fill(values, double.NaN);
        foreach (var run in runs)
        {
            var row = Array.BinarySearch(ys, run.Axes.ValueOf(axes[1].Name));
            var column = Array.BinarySearch(xs, Across(run));
            values[(row * xs.Length) + column] = summary.Value(run);
        }

        var chart = new Chart(AxisScale(0, margin: 0), AxisScale(1, margin: 0));
        var map = new CellMap([.. xs.Select(chart.X.Position)], [.. ys.Select(chart.Y.Position)], values);
        var levels = Scale.Round(values, summary.IsShare).Ticks.Skip(1).Select((tick, i) => (Tick: tick, Rank: i)).ToList();
        chart.Legend.Note("Up to");
        levels.ForEach(level => chart.Legend.Patch(level.Tick.Label, Shade(level.Rank)));
        foreach (var (tick, rank) in Enumerable.Reverse(levels))
        {
            chart.Boxes(map.AtMost(rank == levels.Count - 1 ? double.MaxValue : tick.Value), Shade(rank));
        }

        return chart;

        OxyPlot.OxyColor Shade(int rank) => Palette.Ramp(0.92 * (1 - (rank / Math.Max(1, levels.Count - 1.0))));
    }

    private double Across(Run run) => run.Axes.ValueOf(axes[0].Name);

    private Chart Against(RunSummary summary) =>
        new(AxisScale(0, margin: 0.02), Scale.FromZero(runs.Select(summary.Value), summary.IsShare) with { Title = summary.Title });

    private Scale AxisScale(int axis, double margin) =>
        Scale.Tight(axes[axis].Values, Scale.SpacingFor(axes[axis].Values, 0), margin).Of(model, axes[axis].Name);
}
