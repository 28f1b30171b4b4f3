namespace SweepCluster.Reports.Methods.Forecasting;

/// <summary>Dated forecasts in the hubverse format: a file for each round, which is named by its reference date.</summary>
internal sealed class HubFiles
{
    /// <summary>Hubs take a team's or a model's name of up to so many characters.</summary>
    private const int LongestName = 14;

    private readonly HubOptions hub;
    private readonly ForecastOptions options;
    private readonly Dictionary<string, string> targets;
    private readonly Dictionary<string, string> locations;

    private HubFiles(Job job)
    {
        hub = job.Report.Hub ?? new();
        options = job.Forecast!;
        targets = hub.Targets.ToDictionary(name => name.Ours, name => name.Theirs);
        locations = hub.Locations.ToDictionary(name => name.Ours, name => name.Theirs);
    }

    public static IEnumerable<OutputFile> Of(Job job, ForecastResult result)
    {
        var files = new HubFiles(job);
        var model = files.hub.Model ?? DefaultId(job.Model.Name);
        return result.Forecasts.Where(files.IsSent).GroupBy(files.ReferenceDate).Select(
            round => CsvWriter.File($"hub/{round.Key}-{model}.csv", csv => files.Write(csv, round.Key, Latest(round))));
    }

    private static string DefaultId(string modelName)
    {
        var name = FileNames.Slug(modelName, "model").Replace('-', '_');
        return $"sweep-{name[..Math.Min(name.Length, LongestName)]}";
    }

    /// <summary>Two origins within one step of a series fall in one round, which takes the later forecast.</summary>
    private static IEnumerable<Forecast> Latest(IEnumerable<Forecast> round) =>
        round.GroupBy(forecast => (forecast.Region, forecast.Series), (_, forecasts) => forecasts.Last());

    private bool IsSent(Forecast forecast) => forecast.Origin.IsDate && (targets.Count == 0 || targets.ContainsKey(forecast.Series));

    private Moment ReferenceDate(Forecast forecast) => hub.FirstHorizon == 0 ? forecast.Steps[0].Date : forecast.HorizonZero;

    private void Write(CsvWriter csv, Moment referenceDate, IEnumerable<Forecast> forecasts)
    {
        csv.Header(["reference_date", "target", "horizon", "target_end_date", "location", "output_type", "output_type_id", "value"]);
        foreach (var (place, forecast) in forecasts.Index())
        {
            var target = hub.Target ?? targets.GetValueOrDefault(forecast.Series, forecast.Series);
            var location = locations.GetValueOrDefault(forecast.Region, forecast.Region);
            foreach (var step in forecast.Steps)
            {
                // Rows with one id are one joint draw, so each location and target has ids of its own.
                var samples = step.Paths.Select((value, path) => ("sample", ((double)place * options.Paths) + path + 1, value));
                var quantiles = options.Quantiles.Zip(step.Quantiles, (level, value) => ("quantile", level, value));
                foreach (var (type, id, value) in quantiles.Concat(samples))
                {
                    csv.Moment(referenceDate).Text(target).Count(step.Horizon - 1 + hub.FirstHorizon).Moment(step.Date).Text(location);
                    csv.Text(type).Number(id).Number(hub.HasWholeValues ? Math.Max(0, Math.Round(value)) : value).EndRow();
                }
            }
        }
    }
}
