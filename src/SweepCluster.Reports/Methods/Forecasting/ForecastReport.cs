namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The forecasts of every origin, and their scores.</summary>
internal sealed class ForecastReport : IMethodReport
{
    public IEnumerable<OutputFile> Tables(SweepResult result)
    {
        if (Forecasts.Of(result) is not { } forecasts)
        {
            return [];
        }

        var scores = result.Job.Backtest is null ? [] : ScoreTables.Of(forecasts);
        return [.. ForecastTables.Of(forecasts.Options, forecasts.Result), .. scores, .. HubFiles.Of(result.Job, forecasts.Result)];
    }

    public IEnumerable<JsonField> Fields(SweepResult result) =>
        Forecasts.Of(result) is { } forecasts ? [JsonField.Object("forecast", json => ForecastJson.Write(json, forecasts))] : [];

    public IEnumerable<FigurePlan> Figures(Report report) => Forecasts.Of(report.Result) is { Assessment: { } scores } forecasts
        ? [new(null, () => Topic.Forecast.Of(new ScoreFigures(forecasts, scores).All()))]
        : [];

    public IEnumerable<Figure> Figures(Report report, RegionResult region) =>
        Forecasts.Of(report.Result) is { } forecasts ? Topic.Forecast.Of(new FanFigures(forecasts, region).All()) : [];

    public Markup LeadingSection(Report report, Gallery gallery) =>
        Forecasts.Of(report.Result) is { } forecasts ? new ForecastSection(forecasts, gallery).Whole() : Markup.Empty;

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        if (Forecasts.Of(result) is not { } forecasts)
        {
            yield break;
        }

        yield return (
            "Forecasts",
            "They are quantiles of the count that will be reported, so they include the chance in the counting. They assume that the "
            + $"model goes on being right after the origin. {Words.Seed(forecasts.Options.Seed)}");
        if (forecasts.Assessment is null)
        {
            yield break;
        }

        yield return (
            "Scores",
            $"The weighted interval score is twice the mean pinball loss over {Words.Counted(forecasts.Levels.All.Count, "quantile")}, "
            + "against the last revision of each count. On the log, large and small regions count alike. The flat baseline has the last "
            + "count known at the origin as its median, and spreads as a random walk whose steps are the past changes, with either sign.");
        yield return (
            "Verdicts on the forecasts",
            "Each is a test at 95\u00A0%. All that is forecast from one origin counts as one case, and origins whose forecasts overlap "
            + "count for less. A verdict holds for times like those that were tested. The scores flatter a model that was chosen by "
            + "them, and one that was fitted to revised counts, as it is when the data do not say when each became known.");
    }
}
