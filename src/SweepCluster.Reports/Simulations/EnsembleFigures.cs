using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Simulations;

/// <summary>Figures of how the runs of an ensemble differ: bands over time, histograms of summaries, and points side by side.</summary>
internal sealed class EnsembleFigures(ModelDefinition model, SimulationResult simulation, List<RunSummary> summaries)
{
    private const int MostCurves = 8;
    private const int MostPaths = 5;
    private const int MostBins = 40;
    private const int MostRows = 30;

    // Places among the levels of a spread.
    private const int Lowest = 0, Low = 1, Median = 2, High = 3, Highest = 4;

    private static readonly Pen PathPen = new(Palette.Muted, Width: 0.7);

    private readonly Scale time = Scale.Tight(simulation.Times) with { Title = $"Time in {model.TimeUnitName()}" };

    public IEnumerable<Figure> Overview()
    {
        var ensembles = simulation.Ensembles;
        var dyingOut = summaries.Where(summary => summary.Kind == SummaryKind.DiedOutAt && ensembles.Count <= Palette.Pens.Count);
        var compared = summaries.Where(summary => ensembles.Count is > 1 and <= MostRows && summary.Varies(simulation.Runs));
        return dyingOut.Where(summary => ensembles.Any(one => summary.SpreadIn(one).Runs > 0)).Select(DyingOut)
            .Concat(compared.Select(SideBySide));
    }

    public IEnumerable<Figure> Of(Ensemble ensemble) => Bands(ensemble)
        .Concat(summaries.Where(summary => !summary.IsChance && summary.Varies(ensemble.Runs)).Select(one => Histogram(ensemble, one)));

    /// <summary>Of the first few outputs, states and arrays.</summary>
    public IEnumerable<Figure> Bands(Ensemble ensemble)
    {
        var bands = ensemble.Bands.ToDictionary(band => band.Name);
        var names = model.Outputs.Select(output => output.Name).Concat(model.States.Select(state => state.Name)).Where(bands.ContainsKey)
            .ToLookup(SmallMultiples.IsElement);
        var roles = new[] { model.Roles.Peak, model.Roles.Infected, model.Roles.Rt }.OfType<string>().Where(bands.ContainsKey);
        return
        [
            .. roles.Union(names[false]).Take(MostCurves).Select(name => Curve(ensemble, bands[name])),
            .. names[true].ByArray(name => name).Take(MostCurves).Select(array => Curves(ensemble, [.. array.Select(name => bands[name])])),
        ];
    }

    /// <summary>The summary must vary among the ensemble's runs.</summary>
    public static Figure Histogram(Ensemble ensemble, RunSummary summary)
    {
        double[] values = [.. ensemble.Runs.Select(summary.Value).Where(double.IsFinite)];
        var (from, to, bins) = Bins(values);
        var x = Scale.Tight([from, to], percent: summary.IsShare) with { Title = summary.Title };
        var histogram = new Histogram(x, values, bins);
        var chart = new Chart(x, Scale.FromZero(histogram.Shares, percent: true) with { Title = "Share of runs" });
        chart.Boxes(histogram.Bars(chart.Y), Palette.Blue);
        var caption = Markup.Of($"{summary.Meaning}, in {Words.Counted(values.Length, "run")}.");
        return Figure.Of(Figure.Named("spread", summary.Key), summary.Title, ensemble.Name, chart, caption);
    }

    /// <summary>Neighbouring rows may be nearly alike, as those of a Markov chain are, so a table's paths are far apart.</summary>
    private static IEnumerable<IReadOnlyList<double>> Paths(Ensemble ensemble, string name)
    {
        var kept = ensemble.Runs.Where(run => run.Trajectory is not null).ToList();
        var stride = ensemble.Runs[0].Row is null ? 1 : Math.Max(1, kept.Count / MostPaths);
        return kept.Where((_, i) => i % stride == 0).Take(MostPaths).Select(run => run.Curve(name));
    }

    private static IEnumerable<double> Extent(Ensemble ensemble, RunBand band) =>
        [.. band.Quantiles[Lowest], .. band.Quantiles[Highest], .. Paths(ensemble, band.Name).SelectMany(path => path)];

    private static string BandNote(Ensemble ensemble)
    {
        var runs = Words.Counted(ensemble.RunsInBands, "run");
        if (ensemble.RunsInBands < ensemble.Runs.Count)
        {
            runs = ensemble.Runs[0].Row is null ? $"the first {runs}" : $"an even sample of {runs}";
        }

        return $" The bands hold the middle 50 and 95\u00A0% of {runs} at each time. No one run need follow the median.";
    }

    /// <summary>Values on a lattice, such as counts or shares of a population, get equally many of its points in each bin.</summary>
    private static (double From, double To, int Count) Bins(double[] values)
    {
        double[] distinct = [.. values.Distinct().Order()];
        var range = distinct[^1] - distinct[0];
        var gaps = distinct.Zip(distinct.Skip(1), (a, b) => b - a).Where(one => one > 1e-9 * range).DefaultIfEmpty(range);
        var gap = distinct.All(double.IsInteger) ? 1 : gaps.Min();
        var width = gap * Math.Ceiling((range / gap + 1) / MostBins - 1e-6);
        var count = Math.Clamp((int)Math.Ceiling((range + gap) / width - 1e-6), 1, MostBins);
        return (distinct[0] - gap / 2, distinct[0] - gap / 2 + count * width, count);
    }

    private Figure Curve(Ensemble ensemble, RunBand band)
    {
        var chart = new Chart(time, model.CurveScale(band.Name, Extent(ensemble, band)));
        Draw(chart, ensemble, band);
        if (band.Name == model.Roles.Rt)
        {
            chart.HorizontalLine(1, Pen.Guide);
        }

        var about = model.About(band.Name) is { Length: > 0 } text ? $" ({text})" : "";
        var caption = Markup.Of($"{Markup.Code(band.Name)}{about}.{BandNote(ensemble)}");
        return Figure.Of(Figure.Named("bands", band.Name), model.Title(band.Name), ensemble.Name, chart, caption);
    }

    private Figure Curves(Ensemble ensemble, RunBand[] array) => SmallMultiples.Of(
        "bands",
        model,
        ensemble.Name,
        Array.ConvertAll(array, band => band.Name),
        time,
        Scale.FromZero(array.Take(SmallMultiples.MostPanels).SelectMany(band => Extent(ensemble, band))),
        (chart, i) => Draw(chart, ensemble, array[i]),
        Markup.Text(BandNote(ensemble)));

    private void Draw(Chart chart, Ensemble ensemble, RunBand band)
    {
        chart.Band(simulation.Times, band.Quantiles[Lowest], band.Quantiles[Highest], Palette.Wash(Palette.Blue), Words.Percent(0.95));
        chart.Band(simulation.Times, band.Quantiles[Low], band.Quantiles[High], Palette.Shade(Palette.Blue), Words.Percent(0.5));
        foreach (var (i, path) in Paths(ensemble, band.Name).Index())
        {
            chart.Line(simulation.Times, path, PathPen, i == 0 ? "Single runs" : (Label?)null);
        }

        chart.Line(simulation.Times, band.Quantiles[Median], Palette.Pens[0], "Median");
    }

    private Figure DyingOut(RunSummary diedOutAt)
    {
        double[] Shares(Ensemble ensemble)
        {
            const double Rounding = 1e-9;
            double[] endings = [.. ensemble.Runs.Select(diedOutAt.Value).Where(double.IsFinite).Order()];
            var shares = new double[simulation.Times.Count];
            var ended = 0;
            for (var row = 0; row < shares.Length; row++)
            {
                while (ended < endings.Length && endings[ended] <= simulation.Times[row] * (1 + Rounding) + Rounding)
                {
                    ended++;
                }

                shares[row] = (double)ended / (ensemble.Runs.Count - ensemble.Failed);
            }

            return shares;
        }

        var shares = simulation.Ensembles.Select(Shares).ToList();
        var chart = new Chart(time, Scale.FromZero(shares.Select(curve => curve[^1]), percent: true) with { Title = "Share of runs" });
        foreach (var (ensemble, curve, pen) in simulation.Ensembles.Zip(shares, Palette.Pens))
        {
            chart.Line(simulation.Times, curve, pen, ensemble.Mean().Legend(withScenario: true));
        }

        var states = Markup.Names(simulation.InfectedNames(model));
        var title = simulation.StopNote().Length > 0 ? "Share that has died out" : "Chance of having died out";
        return Figure.Of("dying-out", title, "", chart, Markup.Of(
            $"The share of the runs that have nobody in {states} from each time to the end.{simulation.StopNote()}"));
    }

    private Figure SideBySide(RunSummary summary)
    {
        double[] Marks(RunSpread spread)
        {
            var margin = summary.HasMeanError ? 2 * spread.MeanError : 0;
            var (low, high) = (Math.Max(0, spread.Mean - margin), Math.Min(1, spread.Mean + margin));
            return summary.IsChance ? [low, spread.Mean, spread.Mean, spread.Mean, high] : [.. spread.Quantiles];
        }

        var ensembles = simulation.Ensembles;
        var marks = ensembles.Select(summary.SpreadIn).Select(Marks).ToList();
        var names = ensembles.Select((one, i) => new Tick(-i, one.Mean().Legend(withScenario: true).Within(190, SvgCanvas.TextSize)));
        var x = Scale.Tight(marks.SelectMany(row => row).Append(0), margin: 0.02, ticks: 4, percent: summary.IsShare);
        var chart = new Chart(x with { Title = summary.Title }, new(0.4 - ensembles.Count, 0.5, [.. names]));
        foreach (var (i, row) in marks.Index())
        {
            chart.Line([row[Lowest], row[Highest]], [-i, -i], new(Palette.Sky, Width: 2.5));
            chart.Line([row[Low], row[High]], [-i, -i], new(Palette.Sky, Width: 8));
        }

        chart.Dots(marks.ConvertAll(row => row[Median]), [.. marks.Select((_, i) => (double)-i)], Palette.Ink, 4.2, ringed: true);
        var how = summary.IsChance
            ? $"The dot is the share of the runs{(summary.HasMeanError ? ", and the line two Monte Carlo errors on each side" : "")}."
            : "The dot is the median, and the lines hold the middle 50 and 95\u00A0% of the runs.";
        return new(
            Figure.Named("runs", summary.Key),
            FigureLayout.Draw(summary.Title, "", chart, OverviewFigures.Height(ensembles.Count)),
            Markup.Of($"{summary.Meaning}. {how}"));
    }
}
