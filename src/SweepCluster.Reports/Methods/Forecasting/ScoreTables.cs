namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>The scores as CSV: a row for each step of a forecast, and their means.</summary>
internal static class ScoreTables
{
    private static readonly (string Name, Func<Score, double?> Of)[] Measures =
    [
        ("wis", score => score.Plain.Total),
        ("dispersion", score => score.Plain.Dispersion),
        ("overprediction", score => score.Plain.Overprediction),
        ("underprediction", score => score.Plain.Underprediction),
        ("log_wis", score => score.Log.Total),
        ("log_dispersion", score => score.Log.Dispersion),
        ("log_overprediction", score => score.Log.Overprediction),
        ("log_underprediction", score => score.Log.Underprediction),
        ("coverage_50", score => score.Coverage50),
        ("coverage_95", score => score.Coverage95),
    ];

    /// <summary>What a mean is written as, in score-means.csv and in result.json.</summary>
    public static IReadOnlyList<(string Name, Func<MeanScore, double?> Of)> Columns { get; } =
    [
        ("forecasts", mean => mean.Count),
        ("relative_wis", mean => mean.Relative),
        ("relative_log_wis", mean => mean.RelativeLog),
        .. Measures.Select(measure => Column(measure.Name, mean => measure.Of(mean.Score))),
        .. Measures.Select(measure => Column(OfBaseline(measure.Name), mean => measure.Of(mean.Baseline))),
    ];

    public static IEnumerable<OutputFile> Of(Forecasts forecasts) =>
    [
        CsvWriter.File("scores.csv", csv => Steps(csv, forecasts.Result.Scores)),
        CsvWriter.File("score-means.csv", csv => Means(csv, forecasts)),
    ];

    private static (string, Func<MeanScore, double?>) Column(string name, Func<MeanScore, double?> of) => (name, of);

    private static string OfBaseline(string name) => $"baseline_{name}";

    private static void Steps(CsvWriter csv, IReadOnlyList<ScoredStep> steps)
    {
        var names = Measures.Select(measure => measure.Name).ToList();
        csv.Header([.. ForecastTables.StepColumns, "outcome", .. names, .. names.Select(OfBaseline)]);
        foreach (var step in steps)
        {
            csv.Step(step.Forecast, step.Step).Number(step.Outcome);
            Array.ForEach(Measures, measure => csv.Number(measure.Of(step.Score)));
            Array.ForEach(Measures, measure => csv.Number(measure.Of(step.Baseline)));
            csv.EndRow();
        }
    }

    private static void Means(CsvWriter csv, Forecasts forecasts)
    {
        csv.Header(["by", "group", .. Columns.Select(column => column.Name)]);
        Rows("all", forecasts.MeansBy(_ => "all"), csv.Text);
        Rows("horizon", forecasts.ByHorizon(), horizon => csv.Count(horizon));
        Rows("series", forecasts.BySeries(), csv.Text);
        Rows("region", forecasts.ByRegion(), csv.Text);
        Rows("origin", forecasts.ByOrigin(), origin => csv.Moment(origin));

        void Rows<T>(string by, List<(T Group, MeanScore Mean)> means, Func<T, CsvWriter> writeGroup)
        {
            foreach (var (group, mean) in means)
            {
                csv.Text(by);
                writeGroup(group);
                foreach (var column in Columns)
                {
                    csv.Number(column.Of(mean));
                }

                csv.EndRow();
            }
        }
    }
}
