using SweepCluster.Engine.Scoring;

namespace SweepCluster.Reports.Methods.Forecasting;

/// <param name="Note">What stands beside the value in smaller type.</param>
internal sealed record Cell(string Value, string Note = "");

/// <summary>A table in words, which the page and the terminal each lay out. The first cell of a row names it.</summary>
internal sealed record SummaryTable(IReadOnlyList<string> Headings, IReadOnlyList<Cell[]> Rows);

/// <summary>The tables that sum up forecasts and their scores.</summary>
internal static class SummaryTables
{
    /// <summary>A row for each region and series, and a column for each of some horizons.</summary>
    /// <remarks>There must be a forecast.</remarks>
    public static SummaryTable LatestTable(this Forecasts forecasts, int mostHorizons)
    {
        var latest = forecasts.Latest;
        var places = Thinned([.. Enumerable.Range(0, latest.Min(forecast => forecast.Steps.Count))], mostHorizons);
        var shareDates = places.TrueForAll(place => latest.All(forecast => forecast.Steps[place].Date == latest[0].Steps[place].Date));
        return new([forecasts.HasSeveralSeries ? "Region and series" : "Region", .. places.Select(Heading)], [.. latest.Select(Row)]);

        string Day(ForecastStep step) => forecasts.Job.Model.When(step.Date, "d MMM yyyy");
        string Heading(int place) => shareDates ? Words.Capital(Day(latest[0].Steps[place])) : $"Horizon {Words.Number(place + 1)}";

        Cell[] Row(Forecast forecast) =>
        [
            new(forecasts.HasSeveralSeries ? $"{forecast.Region}: {forecast.Series}" : forecast.Region),
            .. places.Select(place => CellOf(forecast.Steps[place])),
        ];

        Cell CellOf(ForecastStep step) =>
            new(forecasts.Fan.MiddleOf(step), $"{forecasts.Fan.RangeOf(step)}{(shareDates ? "" : $" for {Day(step)}")}".Trim());
    }

    /// <summary>How to read <see cref="LatestTable"/>.</summary>
    public static string LatestKey(this Forecasts forecasts)
    {
        var fan = forecasts.Fan;
        var interval = fan.Outer is { } ends ? $", with its {fan.NameOf(ends)}" : "";
        var what = forecasts.HasSeveralSeries ? "what will be reported" : $"the {forecasts.Latest[0].Series} that will be reported";
        return $"The {fan.MiddleName} of {what}{interval}, from the origin {forecasts.When(forecasts.Origins[^1])}.";
    }

    /// <summary>The scores at some of the horizons, and then over them all.</summary>
    /// <remarks>There must be a score.</remarks>
    public static SummaryTable HorizonTable(this Forecasts forecasts, int mostHorizons)
    {
        var step = forecasts.StepName;
        var rows = Thinned(forecasts.ByHorizon(), mostHorizons).Select(one => (Words.Counted(one.Horizon, step), one.Mean));
        return ScoreTable("Horizon", forecasts.Options.Horizon == 1 ? rows : rows.Append(("All", forecasts.Assessment!.Mean)));
    }

    /// <summary>The note of each score is the baseline's.</summary>
    public static SummaryTable ScoreTable(string heading, IEnumerable<(string Name, MeanScore Mean)> rows) => new(
        [heading, "Scored", "Log score", "Ratio", "Plain score", "Ratio", "50\u00A0% held", "95\u00A0% held"],
        [.. rows.Select(row => ScoreRow(row.Name, row.Mean))]);

    public static string ScoreName(this Assessment scores) => scores.IsOnLog ? "log score" : "plain score";

    public static string Ratio(double ratio) => double.IsFinite(ratio) ? Words.Fixed(ratio, 2) : Words.Missing;

    /// <summary>A share is rounded to 100 % only if it is the whole, and to 0 only if it is nothing.</summary>
    public static string Share(double? share) => share is { } known ? Words.Percent(known, known is > 0.99 and < 1 ? 3 : 2) : Words.Missing;

    /// <summary>The first and the last of some items, and others evenly between them.</summary>
    private static List<T> Thinned<T>(List<T> items, int most) => items.Count <= most
        ? [.. items]
        : [.. Enumerable.Range(0, most).Select(i => items[(int)Math.Round(i * (items.Count - 1.0) / (most - 1))])];

    private static Cell[] ScoreRow(string name, MeanScore mean)
    {
        Cell Both(Func<Score, string> text) => new(text(mean.Score), text(mean.Baseline));

        return
        [
            new(name),
            new(Words.Number(mean.Count)),
            Both(score => Words.Rounded(score.Log.Total, 3)),
            new(Ratio(mean.RelativeLog)),
            Both(score => Words.Rounded(score.Plain.Total, 3)),
            new(Ratio(mean.Relative)),
            Both(score => Share(score.Coverage50)),
            Both(score => Share(score.Coverage95)),
        ];
    }
}
