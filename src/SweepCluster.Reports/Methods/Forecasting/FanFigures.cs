using OxyPlot;
using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>A region's forecasts over what was reported, with a figure for each series.</summary>
internal sealed class FanFigures(Forecasts forecasts, RegionResult region)
{
    private const int MostSeries = 6;
    private const int MostFans = 10;

    /// <summary>Before the first fan stand twice as many reports as it has steps, and at least so many.</summary>
    private const int FewestEarlierSteps = 8;

    /// <summary>A fan may reach this many times as far from zero as the reports and the medians before it is cut off.</summary>
    private const double Headroom = 2;

    private readonly Fan fan = forecasts.Fan;
    private readonly string name = region.Region.Name;

    public IEnumerable<Figure> All() => forecasts.Result.Forecasts
        .Where(forecast => forecast.Region == name)
        .GroupBy(forecast => forecast.Series)
        .Take(MostSeries)
        .Select(series => Draw(series.Key, [.. series]));

    /// <summary>The latest forecast, and before it those that do not overlap, from the earliest.</summary>
    private static List<Forecast> Apart(List<Forecast> all)
    {
        List<Forecast> drawn = [all[^1]];
        for (var i = all.Count - 2; i >= 0 && drawn.Count < MostFans; i--)
        {
            if (all[i].Steps[^1].Date.Number < drawn[0].Steps[0].Date.Number)
            {
                drawn.Insert(0, all[i]);
            }
        }

        return drawn;
    }

    private static double[] Times(Forecast forecast) => [.. forecast.Steps.Select(step => step.Date.Number)];

    private static double[] Quantile(Forecast forecast, int place) => [.. forecast.Steps.Select(step => step.Quantiles[place])];

    private Figure Draw(string series, List<Forecast> all)
    {
        var drawn = Apart(all);
        var first = drawn[0];
        var stepLength = first.Steps[0].Date.Number - first.HorizonZero.Number;
        var reported = Reported(series);
        var lastKnown = reported.Select(one => one.Date.Number)
            .LastOrDefault(time => time <= first.Origin.Number, first.HorizonZero.Number);
        var from = lastKnown - (stepLength * Math.Max(FewestEarlierSteps, 2 * first.Steps.Count));
        var to = drawn[^1].Steps[^1].Date.Number;
        reported = reported.FindAll(one => one.Date.Number >= from && one.Date.Number <= to);

        double[] times = [.. reported.Select(one => one.Date.Number)];
        double[] values = [.. reported.Select(one => one.Value)];
        var x = new TimeAxis(forecasts.Job.Model, region.Region).Between(times.Append(first.HorizonZero.Number).Min(), to);
        var chart = new Chart(x, ScaleOf(drawn, values) with { Title = Label.Symbol(series) });
        foreach (var forecast in drawn)
        {
            DrawFan(chart, forecast, isInKey: forecast == first);
        }

        chart.Dots(times, values, Palette.Ink, times.Length switch { <= 50 => 2.2, <= 200 => 1.6, _ => 1.1 }, "Reported");

        // The regions' figures stand side by side, so the region leads the heading.
        var subject = drawn.Count == 1 ? "Forecast" : "Forecasts";
        return Figure.Of(
            forecasts.HasSeveralSeries ? Figure.Named("forecast", series) : "forecast",
            name,
            forecasts.HasSeveralSeries ? $"{subject} of {series}" : subject,
            chart,
            Markup.Text(Caption(series, all, drawn)));
    }

    /// <summary>In a back-test the last revision of each count, and otherwise the counts that were fitted.</summary>
    private List<Outcome> Reported(string series)
    {
        if (forecasts.Job.Backtest is { } backtest)
        {
            return [.. backtest.Outcomes
                .Where(one => one.Region == name && forecasts.Result.Series[one.Series] == series)
                .SelectMany(one => one.Values)];
        }

        return
        [
            .. from value in region.Series.Where(one => one.Name == series).SelectMany(one => one.Values)
               select new Outcome(value.Date is { } date ? Moment.On(date) : Moment.At(value.Time), value.Observed / (value.Trials ?? 1)),
        ];
    }

    private Scale ScaleOf(List<Forecast> drawn, double[] reported)
    {
        double[] values = [0, .. reported, .. drawn.SelectMany(forecast => Quantile(forecast, fan.Middle)).Where(double.IsFinite)];
        var floor = Headroom * values.Min();
        var ceiling = Headroom * values.Max();
        var edges = fan.Outer is var (low, high) ? drawn.SelectMany(one => Quantile(one, low).Concat(Quantile(one, high))) : [];
        return Scale.FromZero(values.Concat(ceiling > floor ? edges.Select(edge => Math.Clamp(edge, floor, ceiling)) : edges));
    }

    private void DrawFan(Chart chart, Forecast forecast, bool isInKey)
    {
        var times = Times(forecast);
        Shade(fan.Outer, Palette.Tint(Palette.Blue));
        Shade(fan.Inner, Palette.Shade(Palette.Blue));
        if (times.Length > 1)
        {
            chart.Line(times, Quantile(forecast, fan.Middle), Palette.Pens[0], Key(fan.MiddleName));
        }
        else
        {
            chart.Dots(times, Quantile(forecast, fan.Middle), Palette.Blue, 3, Key(fan.MiddleName));
        }

        Label? Key(string text) => isInKey ? Words.Capital(text) : (Label?)null;

        void Shade((int Low, int High)? interval, OxyColor colour)
        {
            if (interval is { } ends)
            {
                Action<double[], double[], double[], OxyColor, Label?> draw = times.Length > 1 ? chart.Band : chart.Bars;
                draw(times, Quantile(forecast, ends.Low), Quantile(forecast, ends.High), colour, Key(fan.NameOf(ends)));
            }
        }
    }

    private string Caption(string series, List<Forecast> all, List<Forecast> drawn)
    {
        var origins = drawn.Count == 1
            ? $"From the origin {forecasts.When(drawn[0].Origin)}"
            : $"From {Words.Counted(drawn.Count, "origin")}";
        var thinned = drawn.Count < all.Count ? $", out of {Words.Number(all.Count)}" : "";
        var scored = forecasts.Result.Scores.Where(one => one.Forecast.Region == name && one.Forecast.Series == series).ToList();
        if (scored.Count == 0)
        {
            return $"{origins}{thinned}.";
        }

        var scores = forecasts.Assessment!;
        var mean = MeanScore.Of(scored);
        var ratio = scores.RatioOf(mean);
        var skill = double.IsFinite(ratio)
            ? $" Over all its origins, the {scores.ScoreName()} is {SummaryTables.Ratio(ratio)} times the baseline's."
            : "";
        var held = mean.Score.Coverage95 is { } share ? $" The 95\u00A0% intervals held {SummaryTables.Share(share)}." : "";
        return $"{origins}{thinned}.{skill}{held}";
    }
}
