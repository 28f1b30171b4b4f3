using SweepCluster.Reports.Figures;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>A simulation's figures against time.</summary>
internal sealed class TrajectoryFigures(ModelDefinition model, SimulationResult simulation)
{
    private const int MostCurves = 8;
    private const int MostRuns = 60;

    private readonly Scale time = Scale.Tight(simulation.Times) with { Title = $"Time in {model.TimeUnitName()}" };

    /// <summary>One figure for each output, with a line for each run.</summary>
    public IEnumerable<Figure> Compared(string subject, IReadOnlyList<Run> runs)
    {
        var kept = runs.Where(run => run.Trajectory is not null).ToList();
        var stride = Math.Max(1, (kept.Count + MostRuns - 1) / MostRuns);
        var drawn = kept.Where((_, i) => i % stride == 0).ToList();
        var outputs = model.Outputs.Select(output => output.Name).ToLookup(SmallMultiples.IsElement);
        var scalars = new[] { model.Roles.Peak, model.Roles.Infected, model.Roles.Rt }.OfType<string>().Concat(outputs[false]).Distinct();
        return drawn.Count == 0 ? [] : scalars.Take(MostCurves).Select(name => Compared(name, subject, drawn, runs.Count))
            .Concat(Arrays("curve", outputs[true], subject, drawn, runs.Count));
    }

    /// <summary>The run's states, and its reproduction numbers side by side if the model has several.</summary>
    public IEnumerable<Figure> OfOneRun(Run run)
    {
        var all = model.States.Select(state => state.Name).ToLookup(SmallMultiples.IsElement);
        foreach (var figure in Arrays("states", all[true], run.Title(), [run], 1))
        {
            yield return figure;
        }

        foreach (var (i, states) in all[false].Chunk(Palette.Pens.Count + 2).Take(MostCurves).Index())
        {
            yield return CurvesOfRun(i == 0 ? "states" : $"states-{Words.Number(i + 1)}", "States", run, states, threshold: false);
        }

        var numbers = model.Outputs.Select(output => output.Name).Where(model.IsReproductionNumber).Take(Palette.Pens.Count).ToArray();
        if (model.Roles.Rt is not null && numbers.Length > 1)
        {
            yield return CurvesOfRun("reproduction", "Reproduction numbers", run, numbers, threshold: true);
        }
    }

    private string Some(int drawn, int total) => total switch
    {
        _ when simulation.HasEnsembles() => "the mean of each point's runs" + (drawn < total ? $", for {drawn} of the points" : ""),
        _ when drawn < total => $"{Words.Number(drawn)} of the {Words.Counted(total, "run")}",
        1 => "the run",
        _ => "each run",
    };

    private Figure Compared(string name, string subject, List<Run> runs, int total)
    {
        var chart = new Chart(time, model.CurveScale(name, runs.SelectMany(run => run.Curve(name))));
        var shaded = Lines(chart, name, subject, runs);
        if (name == model.Roles.Rt)
        {
            chart.HorizontalLine(1, Pen.Guide);
        }

        var about = model.About(name) is { Length: > 0 } text ? $" ({text})" : "";
        var link = simulation.HasEnsembles() ? ":" : " in";
        var caption = Markup.Of($"{Markup.Code(name)}{about}{link} {Some(runs.Count, total)}.{shaded}");
        return Figure.Of(Figure.Named("curve", name), model.Title(name), subject, chart, caption);
    }

    private IEnumerable<Figure> Arrays(string kind, IEnumerable<string> elements, string subject, List<Run> runs, int total) =>
        elements.ByArray(name => name).Take(MostCurves).Select(array =>
        {
            string[] names = [.. array];
            var y = Scale.FromZero(names.Take(SmallMultiples.MostPanels).SelectMany(name => runs.SelectMany(run => run.Curve(name))));
            var caption = Markup.Text($" There is a line for {Some(runs.Count, total)}.");
            return SmallMultiples.Of(kind, model, subject, names, time, y, (chart, i) => Lines(chart, names[i], subject, runs), caption);
        });

    /// <summary>Draws a line for each run, and returns what the caption must say of their colours.</summary>
    private Markup Lines(Chart chart, string name, string subject, List<Run> runs)
    {
        if (runs.Count > Palette.Pens.Count)
        {
            return Shade(chart, name, runs);
        }

        foreach (var (run, pen) in runs.Zip(Palette.Pens))
        {
            chart.Line(simulation.Times, run.Curve(name), pen, run.Legend(withScenario: subject.Length == 0));
        }

        return Markup.Empty;
    }

    /// <summary>Too many runs for a pen each are told apart by one axis: the first that varies among them.</summary>
    private Markup Shade(Chart chart, string name, List<Run> runs)
    {
        var axis = runs[0].Axes.First(axis => runs.Any(run => run.Axes.ValueOf(axis.Parameter) != axis.Value)).Parameter;
        var values = runs.Select(run => run.Axes.ValueOf(axis)).Distinct().Order().ToList();
        var pens = values.Select((_, i) => values.Count <= Palette.Pens.Count
            ? Palette.Pens[i] with { Width = 1.3 }
            : new Pen(Palette.Ramp(0.72 * (1 - (i / (values.Count - 1.0)))), Width: 1.2)).ToList();
        foreach (var run in runs)
        {
            chart.Line(simulation.Times, run.Curve(name), pens[values.IndexOf(run.Axes.ValueOf(axis))]);
        }

        foreach (var i in values.Count <= Palette.Pens.Count ? Enumerable.Range(0, values.Count) : [0, values.Count / 2, values.Count - 1])
        {
            chart.Legend.Line(Label.Equation(axis, values[i]), pens[i] with { Width = 1.9 });
        }

        return Markup.Of($" Colour shows {Markup.Code(axis)}.");
    }

    private Figure CurvesOfRun(string file, string title, Run run, string[] names, bool threshold)
    {
        var chart = new Chart(time, Scale.FromZero(names.SelectMany(name => run.Curve(name)).Append(threshold ? 1.1 : 0)));
        Pen[] pens = [.. Palette.Pens, new(Palette.Muted, null, 1.1), new(Palette.Muted, [1, 3], 1.1)];
        foreach (var (i, name) in names.Index())
        {
            chart.Line(simulation.Times, run.Curve(name), pens[i], Label.Symbol(name));
        }

        if (threshold)
        {
            chart.HorizontalLine(1, Pen.Guide);
        }

        var key = names.Select(name => Markup.Of($"{Markup.Code(name)}{(model.About(name) is { Length: > 0 } about ? $": {about}" : "")}"));
        return Figure.Of(file, title, run.Title(), chart, Markup.Of($"{Markup.Join(key, "; ")}."));
    }
}
